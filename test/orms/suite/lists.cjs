const { association, create, createList, defineFactory, sequence } = require('factory-jest');
const { all, hasPlainRows, statementsOf, stored, useFactories } = require('./support.cjs');

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

useFactories(() => {
  defineFactory('user', { attributes: { email: sequence((n) => `${n}@example.com`) } });
  defineFactory('post', { attributes: { title: sequence((n) => `${n}`), author: association() } });
});

test('a long list takes few statements, and is the same as one record after another', async () => {
  let posts;
  const sent = await statementsOf(async () => {
    posts = await createList('post', 60, (index) => ({ body: index % 25 ? null : 'odd' }));
  });
  expect(sent.filter((sql) => /INSERT/i.test(sql)).length).toBeLessThan(15);
  expect(
    posts.map(({ id, title, authorId, author }) => [id, title, authorId, author.email]),
  ).toEqual(upTo(60).map((n) => [n, `${n}`, n, `${n}@example.com`]));
  expect(await stored('post', 'authorId')).toEqual(upTo(60));
  if (hasPlainRows) expect(posts).toEqual(await all('post'));
  expect((await create('post')).id).toBe(61);
});

test('so is one of rows with no counter', async () => {
  const schools = await createList('school', 15);
  expect(schools.map(({ code }) => code).sort()).toEqual((await stored('school', 'code')).sort());
});

test('when a row fails, those before it stay under their ids, and no others', async () => {
  const failing = createList('post', 40, (index) => ({ status: index === 20 ? 'odd' : 'draft' }));
  await expect(failing).rejects.toThrow();
  expect([await stored('post', 'id'), await stored('user', 'id')]).toEqual([upTo(20), upTo(21)]);
});
