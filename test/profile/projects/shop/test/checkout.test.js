const { pay, total } = require('../src/shop');

describe('paying', () => {
  const order = given('order', 'withItems');

  test('marks the order paid', async () => {
    await pay(order());
    expect((await order().reload()).status).toBe('paid');
  });
  test.each([0, 1, 2])('takes item %i out of stock', async (index) => {
    await pay(order());
    expect((await order().items[index].product.reload()).stock).toBe(9);
  });
  test('cannot be done twice', async () => {
    await pay(order());
    await expect(pay(order())).rejects.toThrow('already paid');
  });
});

describe('the total', () => {
  test('adds up the items', async () => {
    expect(total(await create('order', 'withItems'))).toBe(750);
  });
  test('multiplies by the quantity', async () => {
    expect(total(await create('order', { items: [{ quantity: 4 }] }))).toBe(1000);
  });
  test('is zero for an empty order', () => {
    expect(total(build('order', { items: [] }))).toBe(0);
  });
});
