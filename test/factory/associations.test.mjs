import {
  association,
  attributesFor,
  build,
  buildStubbed,
  create,
  defineFactory,
  many,
  modifyFactory,
  paramsFor,
  sequence,
} from 'factory-jest';
import { setDefaultParent } from '../../src/factory';
import { probe } from '../../src/scope/probe';
import { dialects } from '../support/dialects.mjs';
import { blog, useModels } from './database.mjs';

describe.each(dialects)('$name', (server) => {
  const db = useModels(blog, server);
  const counts = () => Promise.all([db.User, db.Post, db.Comment].map((model) => model.count()));

  beforeEach(() => {
    defineFactory('user', {
      aliases: ['author'],
      transient: { count: 3 },
      attributes: { name: sequence((n) => `User ${n}`) },
      traits: {
        withPosts: { posts: many('post', ({ count }) => count) },
        withComments: { comments: many('comment', 1) },
        admin: { admin: true },
      },
    });
    defineFactory('post', { attributes: { title: 'T', author: association() } });
    defineFactory('comment', { attributes: { post: association() } });
  });

  test('a record or its key, in an override or a higher layer, makes no spare parent', async () => {
    const author = await create('user');
    modifyFactory('post', { traits: { keyed: { authorId: author.id }, wrong: { authorId: 999 } } });
    defineFactory('keyFirst', {
      model: 'Post',
      attributes: { title: 'T', authorId: 999, author: association() },
    });
    for (const args of [
      ['post', { author }],
      ['post', { authorId: author.id }],
      ['post', 'keyed'],
      ['post', 'wrong', { author }],
      ['keyFirst', { author }],
      ['keyFirst', { authorId: author.id }],
    ]) {
      expect([build(...args).authorId, (await create(...args)).authorId]).toEqual([
        author.id,
        author.id,
      ]);
    }
    expect((await create('post', { author: null })).get()).toMatchObject({
      author: null,
      authorId: null,
    });
    expect(await counts()).toEqual([1, 7, 0]);
  });

  test('a parent known only by its key can be handed on, but not read', async () => {
    const { id } = await create('user');
    expect(build('post', { authorId: id, title: ({ author }) => `By ${author.id}` }).title).toBe(
      `By ${id}`,
    );
    const post = await create('post', {
      authorId: id,
      comments: many('comment', 1, ({ author }) => ({ user: author })),
    });
    expect(post.comments[0].userId).toBe(id);
    expect(() => build('post', { authorId: id, title: ({ author }) => author.name })).toThrow(
      'only "authorId" was given',
    );
  });

  test('children point at their owner and make no second one, and two traits combine', async () => {
    const user = await create('user', 'withPosts', 'withComments');
    expect(user.posts.map((post) => [post.authorId, post.author === user])).toEqual(
      Array(3).fill([user.id, true]),
    );
    expect([user.comments[0].userId, await counts()]).toEqual([user.id, [2, 4, 1]]);
  });

  test('records are attached as if loaded with include', async () => {
    const post = await create('post', { comments: [{ text: 'a' }] });
    const json = JSON.parse(JSON.stringify(post));
    expect(json).toMatchObject({ author: { name: 'User 1' }, comments: [{ text: 'a' }] });
    expect([json.comments[0].post, post.changed(), post.get('author')]).toEqual([
      undefined,
      false,
      post.author,
    ]);
    await db.User.update({ name: 'New' }, { where: {} });
    await post.update({ title: 'Changed' });
    expect((await post.reload()).get({ plain: true })).toMatchObject({
      title: 'Changed',
      author: { name: 'New' },
      comments: [{ text: 'a' }],
    });
  });

  test('one call makes a graph from objects, records and associations', async () => {
    const [moved, unsaved] = [await create('post'), build('post', { author: null })];
    const posts = [
      { title: 'Nested', comments: [{ user: { name: 'Bo' } }] },
      moved,
      unsaved,
      association('post'),
      many('post', 2),
    ];
    const user = await create('user', { posts });
    expect([await user.countPosts(), user.posts[1], await counts()]).toEqual([6, moved, [3, 6, 1]]);
    expect((await db.Comment.findOne({ include: 'user' })).user.name).toBe('Bo');
    expect(() => JSON.stringify(user)).not.toThrow();
  });

  test("nested overrides leave their input alone, and go to the declared association's factory", async () => {
    modifyFactory('post', { attributes: { author: association('user', 'admin', { age: 5 }) } });
    const overrides = { post: { author: { name: 'Ada' }, comments: [{ text: 'first' }] } };
    const before = structuredClone(overrides);
    for (const helper of [create, build, buildStubbed]) {
      expect((await helper('comment', overrides)).post).toMatchObject({
        author: { name: 'Ada', admin: true, age: 5 },
        comments: [{ text: 'first' }],
      });
    }
    expect([overrides, await counts()]).toEqual([before, [1, 1, 2]]);
  });

  test('an unsaved parent is saved once, with its own parents', async () => {
    const post = build('post');
    const comments = await Promise.all([create('comment', { post }), create('comment', { post })]);
    expect([comments[1].postId, post.authorId, await counts()]).toEqual([
      post.id,
      post.author.id,
      [1, 1, 2],
    ]);
  });

  test('a record and its parent share a grandparent under every strategy', async () => {
    modifyFactory('comment', { attributes: { text: ({ post }) => post.author.name } });
    defineFactory('reply', {
      model: 'Comment',
      attributes: {
        user: association(),
        post: association(({ user }) => ({ author: user })),
        text: ({ post }) => post.author.name,
      },
    });
    for (const helper of [create, build, buildStubbed]) {
      const reply = await helper('reply');
      expect(reply.post.author).toBe(reply.user);
    }
    const { userId, postId } = await paramsFor('reply');
    expect([(await db.Post.findByPk(postId)).authorId, await counts()]).toEqual([
      userId,
      [2, 2, 1],
    ]);
    expect(attributesFor('reply')).toEqual({ text: 'User 5' });
  });

  test('a default parent stands in for plain associations, while its scope lasts', async () => {
    defineFactory('boss', { parent: 'user', use: ['admin'] });
    const user = await create('user');
    const isDefault = (author) => build('post', { author }).author === user;
    await probe('default', async () => {
      setDefaultParent(user);
      expect((await create('comment')).post.author).toBe(user);
      const asked = [
        association('user'),
        association('user', 'admin'),
        { age: 1 },
        association('boss'),
      ];
      expect(asked.map(isDefault)).toEqual([true, false, false, false]);
    });
    expect(isDefault(undefined)).toBe(false);
  });
});

describe('without association metadata', () => {
  useModels(blog);

  test('associations are values that follow the strategy, in arrays and transients too', async () => {
    defineFactory('address', { model: Object, attributes: { city: 'Oslo', zip: 1 } });
    defineFactory('team', {
      model: Object,
      transient: { lead: association('user') },
      attributes: {
        leadId: ({ lead }) => lead.id,
        members: () => [association('user')],
        address: association(),
      },
    });
    const team = await create('team', { address: { zip: 2 } });
    expect(team).toMatchObject({
      leadId: 1,
      members: [{ isNewRecord: false }],
      address: { city: 'Oslo', zip: 2 },
    });
    expect(build('team', { address: team.address }).address).toBe(team.address);
    expect(build('team').members[0].isNewRecord).toBe(true);
    expect(() => buildStubbed('team').members[0].save()).toThrow('stub');
  });
});
