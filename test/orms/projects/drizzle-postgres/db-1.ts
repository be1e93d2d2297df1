import { defineRelations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/postgres-js';
import { customers, invoices } from './schema';

const relations = defineRelations({ customers, invoices }, (r) => ({
  invoices: { payer: r.one.customers({ from: r.invoices.payerId, to: r.customers.id }) },
}));

export const db = drizzle(process.env.DATABASE_URL!, { relations });
