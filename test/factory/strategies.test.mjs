import {
  association,
  attributesFor,
  attributesForList,
  attributesForPair,
  build,
  buildList,
  buildPair,
  buildStubbedList,
  buildStubbedPair,
  create,
  createList,
  createPair,
  defineFactory,
  many,
  modifyFactory,
  paramsFor,
  paramsForList,
  paramsForPair,
  sequence,
} from 'factory-jest';
import { blog, useModels } from './database.mjs';

const db = useModels(blog);

beforeEach(() => {
  defineFactory('user', {
    aliases: ['author'],
    attributes: { name: sequence((n) => `User ${n}`), email: ({ name }) => `${name}@example.com` },
    traits: { admin: { admin: true }, withPosts: { posts: many('post', 2) } },
  });
  defineFactory('post', { attributes: { title: 'A title', author: association() } });
  defineFactory('comment', { attributes: { text: 'Nice', post: association() } });
});

describe('create', () => {
  test('saves the record and its parents', async () => {
    const post = await create('post');
    expect(post).toBeInstanceOf(db.Post);
    expect([post.isNewRecord, post.author.isNewRecord]).toEqual([false, false]);
    expect((await db.Post.findByPk(post.id)).authorId).toBe(post.author.id);
  });

  test('saves a parent that is only built, without its create hooks', async () => {
    const afterCreate = vi.fn();
    modifyFactory('user', { afterCreate });
    const post = await create('post', { author: association().using('build') });
    expect(post.authorId).toBe((await db.User.findOne()).id);
    expect(afterCreate).not.toHaveBeenCalled();
  });

  test("runs the model's validations and hooks, which see the parent", async () => {
    db.Post.beforeCreate((post) => void (post.body = `By ${post.author.name}`));
    expect((await create('post')).body).toBe('By User 1');
    await expect(create('post', { title: null })).rejects.toThrow('Post.title cannot be null');
  });

  test('keeps the timestamps that it is given', async () => {
    const times = { createdAt: new Date('2020-01-01'), updatedAt: new Date('2021-01-01') };
    expect((await (await create('user', times)).reload()).get()).toMatchObject(times);
  });
});

describe('build', () => {
  test('attaches two levels of unsaved parents and sends no SQL', () => {
    const comment = build('comment');
    expect([comment, comment.post, comment.post.author].map((r) => r.isNewRecord)).toEqual([
      true,
      true,
      true,
    ]);
    expect(build('user', 'withPosts').posts.map((post) => post.isNewRecord)).toEqual([true, true]);
    expect(db.statements).toEqual([]);
  });

  test('gives a graph that save() can store', async () => {
    await build('comment').save();
    const user = await build('user', 'withPosts').save();
    expect(await db.Post.count({ where: { authorId: user.id } })).toBe(2);
    expect(await db.Comment.count({ include: { association: 'post', required: true } })).toBe(1);
  });

  test('saves a parent that asks for create, in its async form only', async () => {
    const author = association().using('create');
    expect(() => build('post', { author })).toThrow(
      /"author" uses the strategy "create".*build\.async/,
    );
    const post = await build.async('post', { author });
    expect([post.isNewRecord, post.author.isNewRecord, post.authorId]).toEqual([true, false, 1]);
  });
});

describe('attributesFor', () => {
  test('has defaults and overrides, which dependent attributes see', () => {
    expect(attributesFor('user', { name: 'Ada' })).toStrictEqual({
      name: 'Ada',
      email: 'Ada@example.com',
    });
  });

  test('has neither a declared association nor its key, and makes none', () => {
    expect(attributesFor('post')).toStrictEqual({ title: 'A title' });
    expect(attributesFor('user', 'withPosts')).toStrictEqual({
      name: 'User 1',
      email: 'User 1@example.com',
    });
    modifyFactory('post', { attributes: { author: () => association('user') } });
    expect(attributesFor('post')).toStrictEqual({ title: 'A title' });
  });

  test('keeps what the caller passed', () => {
    const author = build('user');
    expect(attributesFor('post', { author }).author).toBe(author);
    expect(attributesFor('post', { authorId: 7 })).toEqual({ title: 'A title', authorId: 7 });
    expect(attributesFor('user', { posts: [{ title: 'x' }] }).posts).toEqual([{ title: 'x' }]);
  });

  test("lets a function read an association, as that factory's attributes", () => {
    expect(attributesFor('post', { title: ({ author }) => author.name })).toEqual({
      title: 'User 1',
    });
  });

  test('never constructs the model, and needs none', () => {
    class Strict {
      constructor() {
        throw new Error('constructed');
      }
    }
    defineFactory(Strict, { attributes: { a: 1 } });
    defineFactory('nothingYet', { attributes: { a: 2 } });
    expect([attributesFor('strict'), attributesFor('nothingYet')]).toEqual([{ a: 1 }, { a: 2 }]);
  });

  test('feeds nested records, and an override replaces the array', async () => {
    modifyFactory('user', { attributes: { posts: () => attributesForList('post', 2) } });
    expect((await create('user')).posts).toHaveLength(2);
    expect((await create('user', { posts: [] })).posts).toEqual([]);
  });
});

describe('paramsFor', () => {
  test('creates the parents, gives their keys, and saves nothing else', async () => {
    modifyFactory('post', { attributes: { id: 99, createdAt: new Date() } });
    expect(await paramsFor('post')).toStrictEqual({ title: 'A title', authorId: 1 });
    expect([await db.User.count(), await db.Post.count()]).toEqual([1, 0]);
  });

  test('takes a parent, its key or null, and keeps an id that the caller gives', async () => {
    const author = await create('user');
    const given = [{ author }, { authorId: author.id, id: 7 }, { author: null }];
    expect(await paramsForList('post', 3, (index) => given[index])).toStrictEqual([
      { title: 'A title', authorId: author.id },
      { title: 'A title', authorId: author.id, id: 7 },
      { title: 'A title', authorId: null },
    ]);
    expect(await db.User.count()).toBe(1);
  });

  test('nests to any depth, without transients and without hooks', async () => {
    const hook = vi.fn();
    modifyFactory('user', { transient: { count: 1 }, afterBuild: hook, afterCreate: hook });
    const posts = [{ comments: [{ text: 'Deep' }] }];
    expect(await paramsFor('user', { name: 'A', count: 2, posts })).toStrictEqual({
      name: 'A',
      email: 'A@example.com',
      posts: [{ title: 'A title', comments: [{ text: 'Deep' }] }],
    });
    expect([db.statements, hook.mock.calls]).toEqual([[], []]);
  });

  test('nests children, with their other parents and without their owner', async () => {
    const params = await paramsFor('post', {
      comments: many('comment', 2, { user: association() }),
    });
    expect(params.comments).toStrictEqual([
      { text: 'Nice', userId: 2 },
      { text: 'Nice', userId: 3 },
    ]);
    await db.Post.create(params, { include: 'comments' });
    expect([await db.Post.count(), await db.Comment.count()]).toEqual([1, 2]);
  });
});

describe('lists and pairs', () => {
  const forms = [
    [createList, createPair],
    [buildList, buildPair],
    [buildStubbedList, buildStubbedPair],
    [attributesForList, attributesForPair],
    [paramsForList, paramsForPair],
  ];

  test.each(forms)('are made in order, with traits and overrides (%#)', async (list, pair) => {
    const users = await list('user', 3, 'admin', { age: 7 });
    expect(users).toMatchObject([1, 2, 3].map((n) => ({ name: `User ${n}`, admin: true, age: 7 })));
    expect(await pair('user', (index) => ({ age: index }))).toMatchObject([{ age: 0 }, { age: 1 }]);
    expect(await list.async('user', 0)).toEqual([]);
  });

  test('tell functions and hooks the index', async () => {
    const seen = [];
    modifyFactory('user', { afterCreate: (user, _, run) => seen.push([user.age, run]) });
    await createPair('user', { age: (_, { index }) => index * 10 });
    expect(seen).toEqual([0, 1].map((index) => [index * 10, { strategy: 'create', index }]));
  });

  test.each([undefined, -1, 1.5, NaN, Infinity, '3', 100_001, {}])(
    'refuse the count %s',
    async (count) => {
      await expect(createList('user', count)).rejects.toThrow('a whole number from 0 to 100,000');
      expect(() => many('user', count)).toThrow('a whole number from 0 to 100,000');
    },
  );
});
