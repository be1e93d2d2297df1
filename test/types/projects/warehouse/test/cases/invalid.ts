import { defineConfig, defineFactory, table, testDatabaseUrl } from 'factory-jest';
import { expect } from 'vitest';
import { typeOf } from '../expect-type';
import { bulkItem, courier } from '../factories/orders';

export async function factories() {
  const [order, tag] = [await create('order'), await create('tag')];
  // error: There is no factory named 'ordr'
  await create('ordr');
  // error: There is no factory named 'bigOrder'
  await create('bigOrder');
  // error: There is no table named 'ordrs'
  await create(table('ordrs'));
  // error: 'quantty' does not exist
  await create('orderItem', { quantty: 1 });
  // error: 'nmae' does not exist
  await create('orderItem', { order: { customer: { nmae: 'Ada' } } });
  // error: 'number' is not assignable
  await create('order', { tags: [{ label: 1 }] });
  // error: 'string' is not assignable
  await create(bulkItem, { quantity: 'two' });
  // error: '"glod"'
  await create('customer', { tier: 'glod' });
  // error: '"glod"'
  await create('customer', 'glod');
  // error: '"free"'
  await create(courier, 'free');
  // error: The database computes 'total'
  await create('orderItem', { total: 1 });
  // error: is not assignable
  await create('order', { customer: tag });
  // error: 'order.courier' is possibly
  order.courier.name.trim();
  // error: 'order.tags' is possibly
  order.tags.at(0);
  // error: 'lable' does not exist
  tag.lable.trim();
  // error: 'lable' does not exist
  defineFactory('new', { model: table('tags'), attributes: { lable: 'a' } });
  // error: 'number' is not assignable
  defineFactory(table('tags'), { attributes: { label: 1 } });
  // error: 'lable' does not exist
  defineFactory('tag', { attributes: { lable: 'a' } });
}

export async function matchers(act: () => void) {
  const [item, tag] = [await create('orderItem'), await create('tag')];
  await expect('orderItem').toHaveRow({ quantity: 1, order: item.order, total: null });
  await expect('order').toHaveRow({ tags: tag, customer: [item.order.customer] });
  await expect('order').toHaveRow(await paramsFor('order'));
  await expect(table('tags')).toHaveRowCount(1, { label: 'a' });
  await expect(bulkItem).toHaveRowCount(1);
  await expect(act).toChangeCount('customer', 1, { tier: 'gold' });
  await expect(act).toChangeAttribute(item, 'price', { from: '1.50', by: 1 });
  await expect(item).toHaveValidationError('positive');
  await expect('orderItem').toHaveDeleteRule('order', 'cascade');
  expect([{ id: 1 }]).toContainRecord(tag);

  // error: There is no factory named 'ordr'
  await expect('ordr').toHaveRow({});
  // error: 'lable' does not exist
  await expect('tag').toHaveRow({ lable: 'a' });
  // error: 'number' is not assignable
  await expect(table('tags')).toHaveRowCount(1, { label: 1 });
  // error: is not assignable
  await expect('orderItem').toHaveRow({ order: tag });
  // error: There is no factory named 'ordr'
  await expect(act).toChangeCount('ordr', 1);
  // error: '"glod"'
  await expect(act).toChangeCount('customer', 1, { tier: 'glod' });
  // error: '"lable"'
  await expect(act).toChangeAttribute(tag, 'lable');
  // error: 'number' is not assignable
  await expect(act).toChangeAttribute(tag, 'label', { to: 1 });
  // error: '"lable"'
  await expect(tag).toHaveValidationError('lable');
  // error: '"lable"'
  await expect('tag').toRequire('lable');
  // error: 'string' is not assignable
  expect(tag).toBeSameRecord('tag');
}

defineConfig({ databaseUrl: 'shop.db', seed: (url) => typeOf(url).is<string>() });
defineConfig({ seed: (client: { disconnect(): void }) => client.disconnect() });
// error: is not assignable
testDatabaseUrl(1);
