import {
  association,
  build,
  create,
  defineFactory,
  defineStrategy,
  modifyFactory,
  sequence,
} from 'factory-jest';
import { blog, useModels } from './database.mjs';

const db = useModels(blog);

beforeEach(() => {
  defineFactory('user', {
    attributes: { name: 'Ada' },
    on: { afterJson: (user) => (user.age = 1) },
  });
  defineFactory('post', { attributes: { title: 'T', author: association('user') } });
});

test('custom strategies get a helper with list and pair, and fire hooks that build does not', () => {
  const json = defineStrategy('json', {
    result(evaluation) {
      const record = evaluation.build();
      evaluation.fire('afterJson', record);
      return JSON.stringify(record, ['name', 'age']);
    },
  });
  const text = '{"name":"Ada","age":1}';
  expect([json('user'), json.list('user', 1), json.pair('user')]).toEqual([
    text,
    [text],
    [text, text],
  ]);
  expect(build('user').age).toBeUndefined();
});

test('they can give the attributes, and save with parents that were built or created', async () => {
  expect(defineStrategy('keys', { result: (e) => Object.keys(e.attributes()) })('post')).toEqual([
    'title',
  ]);
  for (const follows of ['build', 'create']) {
    const insert = defineStrategy('insert', {
      association: follows,
      result: async (e) => e.save(await e.build()),
    });
    const post = await insert('post', { comments: [{}] });
    expect([(await post.getAuthor()).name, await post.countComments()]).toEqual(['Ada', 1]);
  }
});

test('they can replace a built-in one and hand over to it, for associations too', async () => {
  const made = [];
  defineStrategy('create', { result: (e) => (made.push(e.factory), e.run('create')) });
  expect((await create('post')).authorId).toBe(1);
  expect(made).toEqual(['post', 'user']);
});

test('they can be named by an association, or decide how associations are made', () => {
  defineStrategy('stubbed', { result: (e) => e.run('buildStubbed') });
  expect(build('post', { author: association('user').using('stubbed') }).authorId).toBeGreaterThan(
    1000,
  );
  const mixed = defineStrategy('mixed', {
    association: (e) => e.run('buildStubbed'),
    result: (e) => e.build(),
  });
  expect(mixed('post')).toMatchObject({ isNewRecord: true, author: { isNewRecord: false } });
  expect(() => build('post', { author: association('user').using('stubed') })).toThrow(
    'Did you mean "stubbed"?',
  );
});

test('an async hook of theirs is awaited, with the transients and the index', async () => {
  const seen = [];
  modifyFactory('user', {
    transient: { tag: 'x' },
    on: { audit: async (user, { tag }, run) => seen.push([await user.name, tag, run]) },
  });
  const audited = defineStrategy('audited', {
    async result(evaluation) {
      await evaluation.fire('audit', await evaluation.build());
      return [evaluation.index, seen.length];
    },
  });
  expect(await audited.pair('user', { tag: 'y' })).toEqual([
    [0, 1],
    [1, 2],
  ]);
  expect(seen[1]).toEqual(['Ada', 'y', { strategy: 'audited', index: 1 }]);
});

test("their save is the factory's toCreate, with no create hooks", async () => {
  const afterCreate = vi.fn();
  modifyFactory('user', { toCreate: (user) => user.update({ age: 9 }), afterCreate });
  const insert = defineStrategy('insert', { result: async (e) => e.save(await e.build()) });
  await insert('user');
  expect([(await db.User.findOne()).age, afterCreate.mock.calls]).toEqual([9, []]);
});

test('the attributes and the record of one evaluation agree', () => {
  modifyFactory('post', { attributes: { title: sequence(String) } });
  const both = defineStrategy('both', { result: (e) => [e.attributes(), e.build()] });
  expect(both('post')).toMatchObject([{ title: '1' }, { title: '1', author: { name: 'Ada' } }]);
});

test.each([
  [{}, 'needs a `result` function'],
  [{ results() {} }, 'Did you mean "result"?'],
  [{ result() {}, association: 1 }, "must be a strategy's name or a function"],
])('the definition %j is refused', (definition, message) => {
  expect(() => defineStrategy('bad', definition)).toThrow(message);
});
