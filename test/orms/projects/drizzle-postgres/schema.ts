import { sql } from 'drizzle-orm';
import * as pg from 'drizzle-orm/pg-core';

const prefixed = pg.pgTableCreator((name) => `shop_${name}`);
const cents = pg.customType<{ data: { cents: number }; driverData: number }>({
  dataType: () => 'integer',
  toDriver: (money) => money.cents,
  fromDriver: (stored) => ({ cents: stored }),
});

let made = 0;

export const tier = pg.pgEnum('tier', ['free', 'gold']);
export const billing = pg.pgSchema('billing');

export const customers = prefixed('customers', {
  id: pg
    .text()
    .primaryKey()
    .$defaultFn(() => `customer-${++made}`),
  fullName: pg.text().notNull(),
  tier: tier().notNull(),
  kind: pg.text({ enum: ['person', 'firm'] }).notNull(),
  settings: pg.jsonb().$type<{ theme?: 'dark' }>().notNull(),
  changedAt: pg
    .timestamp()
    .notNull()
    .$onUpdate(() => new Date(0)),
});

export const invoices = billing.table('invoices', {
  id: pg.integer().primaryKey().generatedAlwaysAsIdentity(),
  customerId: pg
    .text()
    .notNull()
    .references(() => customers.id),
  /** No foreign key: only the relation tells. */
  payerId: pg.text(),
  total: cents().notNull(),
  quantity: pg.integer('quantity').notNull(),
  doubled: pg.integer().generatedAlwaysAs(sql`quantity * 2`),
});

export const samples = pg.pgTable('samples', {
  big: pg.bigint({ mode: 'bigint' }).notNull(),
  safe: pg.bigint({ mode: 'number' }).notNull(),
  exact: pg.numeric().notNull(),
  day: pg.date().notNull(),
  dayAsDate: pg.date({ mode: 'date' }).notNull(),
  moment: pg.timestamp({ withTimezone: true }).notNull(),
  momentAsText: pg.timestamp({ mode: 'string' }).notNull(),
  words: pg.text().array().notNull(),
  tiers: tier().array().notNull(),
  place: pg.point({ mode: 'xy' }).notNull(),
  token: pg.uuid().notNull(),
});
