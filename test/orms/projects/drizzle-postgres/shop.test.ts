import { eq, gt } from 'drizzle-orm';
import { expect, test } from 'vitest';
import { db } from './db';
import { customers, invoices, samples } from './schema';

test('Drizzle fills in what it would, and the rest is derived', async () => {
  const customer = await create('customer', 'gold');
  expect(customer).toEqual({
    id: expect.stringMatching(/^customer-/),
    fullName: expect.any(String),
    tier: 'gold',
    kind: 'person',
    settings: {},
    changedAt: new Date(0),
  });
  expect(await db.select().from(customers)).toEqual([customer]);
});

test('a schema, a custom type, an identity, a generated column and a relation with no key', async () => {
  const invoice = await create('invoice', 'paid', { quantity: 4, customer: { fullName: 'Ada' } });
  expect(invoice).toMatchObject({
    id: 1,
    doubled: 8,
    total: { cents: 1 },
    payerId: invoice.payer.id,
  });
  expect(invoice.customer.fullName).toBe('Ada');
  expect((await create(invoices, { id: 70 })).id).toBe(70);
  expect((await create('customer', { invoices: [{}, {}] })).invoices).toHaveLength(2);
});

test('each mode gets a value of its own type', async () => {
  const typesOf = (row: object) => Object.values(row).map((value) => value.constructor.name);
  const [built, created] = [build('sample'), await createList('sample', 12)];
  expect(typesOf(built)).toEqual(typesOf(created[0]));
  expect(await db.select().from(samples)).toEqual(created);
});

test("the matchers take a table, and Drizzle's conditions", async () => {
  const invoice = await create('invoice', { quantity: 4 });
  await expect(invoices).toHaveRow({ customer: invoice.customer, total: invoice.total });
  await expect(invoices).toHaveRow(gt(invoices.quantity, 3));
  await expect(invoices).not.toHaveRow(gt(invoices.quantity, 4));
  await expect(() => create('invoice')).toChangeCount(customers, 1);
});

test('a relational query is told from a loop', async () => {
  const populate = (count: number) => createList('invoice', count);
  const loop = async () => {
    for (const { customerId } of await db.select().from(invoices)) {
      await db.select().from(customers).where(eq(customers.id, customerId));
    }
  };
  await expect(() => db.query.invoices.findMany({ with: { payer: true } })).toMakeConstantQueries(
    populate,
  );
  await expect(loop).not.toMakeConstantQueries(populate);
});
