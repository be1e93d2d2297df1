import { association, defineFactory } from 'factory-jest';
import { invoices } from './schema';

defineFactory(invoices, { derive: true, traits: { paid: { payer: association() } } });
