const { history } = require('../src/shop');

describe('order history', () => {
  test('lists every order with its items', async () => {
    const customer = await create('customer');
    await createList('order', 4, 'withItems', { customer });
    expect((await history(customer)).flatMap(({ items }) => items)).toHaveLength(12);
  });
  test("leaves out other people's orders", async () => {
    await createPair('order', 'withItems');
    expect(await history(await create('customer'))).toEqual([]);
  });
});

describe('a customer', () => {
  test('lives in a country', async () => {
    expect((await create('customer')).address.country).toBe('GB');
  });
  test('cannot share an e-mail address', async () => {
    const { email } = await create('customer');
    await expect(create('customer', { email })).rejects.toThrow('Validation error');
  });
});
