import { relations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { customers, invoices } from './schema';

const ofInvoices = relations(invoices, ({ one }) => ({
  payer: one(customers, { fields: [invoices.payerId], references: [customers.id] }),
}));

export const db = drizzle(process.env.DATABASE_URL!, {
  schema: { customers, invoices, ofInvoices },
  casing: 'snake_case',
});
