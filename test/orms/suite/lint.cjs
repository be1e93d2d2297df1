const { association, defineFactory, lint, many, sequence } = require('factory-jest');
const { counts, useFactories } = require('./support.cjs');

useFactories();

const report = () =>
  lint({ advice: 'error' }).then(
    () => ({ failures: [], advice: [] }),
    (error) => error.report ?? Promise.reject(error),
  );

test('each factory and trait is undone by itself', async () => {
  defineFactory('tag', { attributes: { name: 'same' }, traits: { a: {}, b: {} } });
  await lint({ advice: 'off' });
  expect(await counts('tag')).toEqual([0]);
});

test('a refusal is told with its fix, and does not spoil the next', async () => {
  defineFactory('post', {});
  defineFactory('user', {});
  defineFactory('odd', { model: 'post', attributes: { title: 'A', status: 'odd' } });
  expect((await report()).failures).toMatchObject([
    { label: 'post', fix: 'Add `title` to its attributes, or set `derive: true`.' },
    { label: 'odd', fix: expect.stringContaining('Give `status` values that meet CHECK') },
  ]);
});

test('advises against a fixed or a random unique value, and not against a sequence', async () => {
  const name = sequence((n) => `tag ${n}`);
  const traits = {
    fixed: { name: 'x' },
    random: { name: () => `t${Math.floor(Math.random() * 1e6)}` },
  };
  defineFactory('tag', { attributes: { name }, traits });
  expect((await report()).advice).toMatchObject([
    { label: 'tag + fixed', kind: 'fixed-unique' },
    { label: 'tag + random', kind: 'random-unique' },
  ]);
});

test('a fixed unique value is right for a parent that is only ever found or created', async () => {
  defineFactory('school', { derive: true, attributes: { code: 'MIT' } });
  defineFactory('student', { attributes: { school: association().using('findOrCreate') } });
  expect((await report()).advice).toEqual([]);
  defineFactory('guest', { model: 'student', attributes: { school: association() } });
  expect((await report()).advice).toMatchObject([{ label: 'school', kind: 'fixed-unique' }]);
});

test('counts the rows of one create, join rows and batches too', async () => {
  defineFactory('post', { derive: true, attributes: { tags: many('tag', 12) } });
  expect((await report()).advice).toMatchObject([
    { label: 'post', message: expect.stringContaining('makes 25 rows') },
  ]);
});
