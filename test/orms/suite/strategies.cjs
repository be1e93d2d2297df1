const api = require('factory-jest');
const {
  all,
  counts,
  hasPlainRows,
  statementsOf,
  stored,
  subject,
  useFactories,
} = require('./support.cjs');

const { association, attributesFor, build, buildStubbed, create, defineFactory } = api;
const { defineStrategy, findOrCreate, many, modifyFactory, paramsFor, sequence } = api;

useFactories(() => {
  defineFactory('user', {
    attributes: { name: sequence((n) => `User ${n}`), email: ({ name }) => `${name}@example.com` },
    traits: { admin: { admin: true }, withPosts: { posts: many('post', 2) } },
  });
  defineFactory('post', { attributes: { title: 'A title', author: association() } });
  defineFactory('comment', { attributes: { text: 'Nice', post: association() } });
});

test.each([1, 2])('create saves the record and its parents, and is undone (%i)', async () => {
  const post = await create('post');
  expect([post.id, post.status, post.authorId, post.author.name]).toEqual([
    1,
    'draft',
    1,
    'User 1',
  ]);
  expect([await stored('post', 'authorId'), await stored('user', 'name')]).toEqual([
    [1],
    ['User 1'],
  ]);
});

test("a model is given by its name or by the ORM's own subject", async () => {
  defineFactory('byName', { model: 'tag', attributes: { name: 'a' } });
  defineFactory('bySubject', { model: subject('tag'), attributes: { name: 'b' } });
  defineFactory(subject('account'), { attributes: { name: 'Own' } });
  await create('byName');
  await create('bySubject');
  const plan = await create(subject('plan'), { account: association(subject('account')) });
  expect([await stored('tag', 'name'), plan.account.name]).toEqual([['a', 'b'], 'Own']);
  expect((await create(subject('user'), 'admin')).name).toBe('User 1');
});

test("a user's text stays text", async () => {
  const body = `it's "$1" ? :a \\ \`b\` é; -- %`;
  expect([(await create('post', { body })).body, await stored('post', 'body')]).toEqual([
    body,
    [body],
  ]);
});

test('a key that the model lacks is refused, with the nearest that it has', async () => {
  await expect(create('post', { titel: 'x' })).rejects.toThrow('Did you mean "title"?');
  await expect(create('psot')).rejects.toThrow('Did you mean "post"?');
});

test('a parent that is only built is saved without its create hooks', async () => {
  let ran = false;
  modifyFactory('user', { afterCreate: () => (ran = true) });
  const post = await create('post', { author: association().using('build') });
  expect([post.authorId, post.author.id, ran]).toEqual([1, 1, false]);
});

test('build, buildStubbed and attributesFor send no SQL', async () => {
  const sent = await statementsOf(() => {
    const comment = build('comment');
    expect([comment.id ?? null, comment.post.author.name]).toEqual([null, 'User 1']);
    expect(build('user', 'withPosts').posts).toHaveLength(2);
    expect(attributesFor('post')).toEqual({ title: 'A title' });
    const stub = buildStubbed('comment');
    expect([stub.id, stub.postId]).toEqual([expect.any(Number), stub.post.id]);
    expect(stub.post.status).toBe('draft');
  });
  expect(sent).toEqual([]);
});

test('create refuses a stub as a parent', async () => {
  await expect(create('post', { author: buildStubbed('user') })).rejects.toThrow('given a stub');
});

test('a function reads an unset column as its default', async () => {
  expect((await create('post', { body: ({ status }) => status })).body).toBe('draft');
});

test('paramsFor creates the parents alone, and nests children without their owner', async () => {
  expect(
    await paramsFor('post', { comments: many('comment', 1, { user: association() }) }),
  ).toEqual({
    title: 'A title',
    authorId: 1,
    comments: [{ text: 'Nice', userId: 2 }],
  });
  expect(await counts('user', 'post', 'comment')).toEqual([2, 0, 0]);
});

test('hooks run in order on one record, and what they assign is saved', async () => {
  const seen = [];
  const note = (name) => (post) => void seen.push([name, post.id ?? null, post]);
  modifyFactory('post', {
    afterBuild: note('afterBuild'),
    beforeCreate: [note('beforeCreate'), (post) => void (post.body = post.author.name)],
    afterCreate: note('afterCreate'),
  });
  const post = await create('post');
  expect(seen.map(([name, id, record]) => [name, id, record === post])).toEqual([
    ['afterBuild', null, true],
    ['beforeCreate', null, true],
    ['afterCreate', 1, true],
  ]);
  expect(await stored('post', 'body')).toEqual(['User 1']);
});

test('toCreate replaces the save, and a custom strategy can save', async () => {
  defineFactory('unsaved', { parent: 'user', toCreate() {} });
  await create('unsaved');
  const saveBuilt = defineStrategy('saveBuilt', {
    association: 'build',
    result: async (evaluation) => {
      const record = await evaluation.build();
      await evaluation.save(record);
      return record;
    },
  });
  expect((await saveBuilt('post')).id).toBe(1);
  expect(await counts('user', 'post')).toEqual([1, 1]);
});

// Sequelize's models take such traits from their own definitions.
if (hasPlainRows) {
  test('each value that a CHECK lists is a trait', async () => {
    await create('post', 'published');
    expect(await stored('post', 'status')).toEqual(['published']);
  });
}

describe('findOrCreate', () => {
  test('finds by the fixed values of its traits and overrides alone', async () => {
    const ids = [];
    for (const traits of [[], ['admin'], ['admin']]) {
      ids.push((await findOrCreate('user', ...traits, { age: 5 })).id);
    }
    expect(ids).toEqual([1, 2, 2]);
  });

  test('finds by parents, nested objects, null and JSON', async () => {
    const first = await findOrCreate('post', { author: { name: 'Ada' } });
    const [read] = await all('user');
    for (const author of [first.author, read, { name: 'Ada' }]) {
      expect((await findOrCreate('post', { author })).id).toBe(1);
    }
    expect((await findOrCreate('post', { author: null })).id).toBe(2);
    const ids = [];
    for (const a of [1, 2, 1]) ids.push((await findOrCreate('user', { settings: { a } })).id);
    expect(ids).toEqual([2, 3, 2]);
  });

  test('makes a parent once, side by side and in lists', async () => {
    const author = association('user', { email: 'ada@example.com' }).using('findOrCreate');
    await Promise.all([create('post', { author }), create('post', { author })]);
    await api.createList('post', 12, { author });
    expect(await counts('user', 'post')).toEqual([1, 14]);
  });
});
