import { failOnAwkwardRecords } from './awkward-records.js';

failOnAwkwardRecords('two');
