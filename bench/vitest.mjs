import { compareSuites } from './suite/compare.mjs';

export default () => compareSuites('Vitest');
