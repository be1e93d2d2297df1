// These are run as well as compiled, so what the types claim is also checked.
import { expect, test } from 'vitest';
import { table } from 'factory-jest';
import { typeOf } from '../expect-type';
import { bulkItem, courier } from '../factories/orders';

test('a row has its columns, and the parents that were made', async () => {
  const item = await create('orderItem', { order: { customer: { name: 'Ada' } } });
  typeOf(item.order.customer.name).is<string>();
  typeOf(item.order.customer.nick_name).is<string | null>();
  typeOf(item.order.customer.tier).is<'basic' | 'gold' | 'it\'s "odd"'>();
  typeOf(item.order.customer.joined_at).is<string>();
  typeOf(item.total).is<number | null>();
  expect(item.order.customer).toMatchObject({ name: 'Ada', joined_at: expect.any(String) });
  const row: { id: number; order_id: number; price: number } = item;
  expect(row.order_id).toBe(item.order.id);
});

test('what a trait or an override attaches is on the result', async () => {
  const item = await create('order_items', { order: { courier: { name: 'Bo' } } });
  expect(item.order.courier.name.trim()).toBe('Bo');
  const regular = await create('customer', 'gold', 'regular', { ordersCount: 1 });
  expect(regular.orders.map((order) => order.id.toFixed())).toHaveLength(1);
  const order = await create('order', {
    tags: [{ label: 'new' }, await create('tag')],
    orderItems: [{ quantity: 2, price: ({ quantity }) => quantity * 2 }],
  });
  expect([order.tags[0].label, order.orderItems[0].price]).toEqual(['new', 4]);
  const [first] = await createList('order', 2, (index) => ({ courier: { name: `${index}` } }));
  expect(first.courier.name).toBe('0');
});

test('a table is found by its handle, and a factory by its own', async () => {
  typeOf((await create(table('tags'))).label).is<string>();
  typeOf((await create(bulkItem, 'free')).order.customer.id).is<number>();
  typeOf(build(courier, 'slow').name).is<string>();
  typeOf(build('courier', 'slow').name).is<string>();
  typeOf(attributesFor('tag').label).is<string>();
  typeOf((await paramsFor('order')).customer_id).is<number>();
  const odd = await create('oddThing', { 'it\'s "here"': 'a', '2nd': 2 });
  typeOf(odd['2nd']).is<number | null>();
  await create('customer', 'it\'s "odd"', { joined_at: new Date() });
});

const regular = given('customer', 'regular');
test('a handle keeps what its traits attach', async () => {
  expect(regular().orders.length).toBe(2);
  await create('order', { customer: regular });
});
