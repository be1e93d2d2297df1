const { page, rating } = require('../src/shop');

describe('the catalogue', () => {
  beforeEach(() => createList('product', 12));

  test('shows ten products a page', async () => expect(await page(0)).toHaveLength(10));
  test('puts the rest on the next', async () => expect(await page(1)).toHaveLength(2));
  test('ends with an empty page', async () => expect(await page(2)).toEqual([]));
});

describe('a rating', () => {
  test.each([1, 3, 8])('is the mean of %i reviews', async (count) => {
    const product = await create('product');
    await createList('review', count, { product });
    expect(await rating(product)).toBe(4);
  });
  test("ignores other products' reviews", async () => {
    await createList('review', 6, { stars: 1 });
    expect(await rating((await create('review')).product)).toBe(4);
  });
});
