import { create, createList } from 'factory-jest';
import { expect, test } from 'vitest';
import { balances, pay } from '../src/orders.js';

test('an item brings its order and its customer', async () => {
  await create('orderItem', { cents: 250, order: { customer: { name: 'Ada' } } });
  expect(await balances()).toEqual([{ name: 'Ada', cents: 250 }]);
});

test('the items of an order add up', async () => {
  const order = await create('order');
  await createList('orderItem', 3, { order, cents: 100 });
  expect(await balances()).toEqual([{ name: order.customer.name, cents: 300 }]);
});

test('a paid order is not owed', async () => {
  await create('orderItem', { order: await create('order', 'paid') });
  expect(await balances()).toEqual([]);
});

test('paying settles an order', async () => {
  const { orderId } = await create('orderItem');
  expect(await balances()).toHaveLength(1);
  await pay(orderId);
  expect(await balances()).toEqual([]);
});
