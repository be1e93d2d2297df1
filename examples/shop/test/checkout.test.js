import { describe, expect, test } from 'vitest';
import { checkout } from '../src/checkout.js';

describe('checkout', () => {
  const pen = givenOnce('product', { priceCents: 150, stock: 5 });

  test('adds up the lines', async () => {
    const order = await create('order', {
      lines: [{ product: pen, quantity: 2 }, { product: { priceCents: 1000 } }],
    });
    expect(await checkout(order.id)).toBe(1300);
  });

  test('takes the products from stock', async () => {
    const order = await create('order', { lines: [{ product: pen, quantity: 2 }] });
    await expect(() => checkout(order.id)).toChangeAttribute(pen(), 'stock', { from: 5, to: 3 });
  });

  test('takes nothing when one product is sold out', async () => {
    const soldOut = await create('product', 'soldOut');
    const order = await create('order', { lines: [{ product: pen }, { product: soldOut }] });

    const { parent } = await checkout(order.id).catch((error) => error);
    expect(parent.message).toContain('stock_not_negative');
    expect((await pen().reload()).stock).toBe(5);
  });

  test('notes when the order was placed', async () => {
    const now = new Date('2030-05-01T12:00:00Z');
    travelTo(now);
    const order = await create('order', 'withLines');
    await checkout(order.id);
    expect(await order.reload()).toMatchObject({ status: 'placed', placedAt: now });
  });

  test('refuses an order that is already placed', async () => {
    const order = await create('order', 'placed');
    await expect(checkout(order.id)).rejects.toThrow('already placed');
  });
});
