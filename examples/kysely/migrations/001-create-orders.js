import { sql } from 'kysely';

export async function up(db) {
  const table = (name) =>
    db.schema.createTable(name).addColumn('id', 'integer', (column) => column.primaryKey());

  await table('customers')
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('email', 'text', (column) => column.notNull().unique())
    .execute();
  await table('orders')
    .addColumn('customer_id', 'integer', (column) => column.notNull().references('customers.id'))
    .addColumn('status', 'text', (column) => column.notNull().defaultTo('open'))
    .addCheckConstraint('known_status', sql`status IN ('open', 'paid')`)
    .execute();
  await table('order_items')
    .addColumn('order_id', 'integer', (column) => column.notNull().references('orders.id'))
    .addColumn('title', 'text', (column) => column.notNull())
    .addColumn('cents', 'integer', (column) => column.notNull())
    .execute();
}
