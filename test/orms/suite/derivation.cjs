const { build, create, createList } = require('factory-jest');
const { tables } = require('../schema.cjs');
const { counts, stored, useFactories } = require('./support.cjs');

useFactories();

test.each(Object.keys(tables))('%s needs no factory', async (name) => {
  const [seeded] = await counts(name);
  await create(name);
  await createList(name, 12);
  expect(await counts(name)).toEqual([seeded + 13]);
});

test('only what a row cannot do without is filled, with values that meet the checks', async () => {
  expect(build('product')).toMatchObject({ code: 'code-1', stock: 5 });
  await create('post');
  expect([await stored('post', 'body'), await stored('post', 'status')]).toEqual([
    [null],
    ['draft'],
  ]);
  expect(await counts('user')).toEqual([0]);
});

test('parents agree on the columns that a composite key shares', async () => {
  const { plan, accountId } = await create('subscription');
  expect([plan.accountId, ...(await counts('account'))]).toEqual([accountId, 1]);
  expect((await create('subscription', { plan })).accountId).toBe(accountId);
});
