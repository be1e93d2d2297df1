const api = require('factory-jest');
const { all, counts, hasPlainRows, stored, useFactories } = require('./support.cjs');

const { association, build, buildStubbed, create, defineFactory } = api;
const { many, modifyFactory, paramsFor, sequence } = api;

useFactories(() => {
  defineFactory('user', {
    attributes: { name: sequence((n) => `User ${n}`) },
    traits: { withPosts: { posts: many('post', 3) }, admin: { admin: true } },
  });
  defineFactory('post', { attributes: { title: 'T', author: association() } });
  defineFactory('comment', { attributes: { post: association() } });
});

test('a record, its key or null makes no spare parent', async () => {
  const author = await create('user');
  for (const overrides of [{ author }, { authorId: author.id }]) {
    expect(build('post', overrides).authorId).toBe(author.id);
    await create('post', overrides);
  }
  await create('post', { author: null });
  expect([await stored('post', 'authorId'), await counts('user')]).toEqual([[1, 1, null], [1]]);
});

test.each([1, 2])('a key that points at no row is refused (%i)', async () => {
  await expect(create('post', { authorId: 99 })).rejects.toThrow();
  expect(await counts('post')).toEqual([0]);
});

test('a parent that is given by its key is loaded when it is read', async () => {
  const { id } = await create('user');
  const title = ({ author }) => author.name;
  expect((await create('post', { authorId: id, title })).title).toBe('User 1');
  expect(() => build('post', { authorId: id, title })).toThrow('only "authorId" was given');
});

test('children point at their owner, and make no second one', async () => {
  const user = await create('user', 'withPosts');
  expect(user.posts.map((post) => [post.id, post.authorId, post.author === user])).toEqual(
    [1, 2, 3].map((id) => [id, 1, true]),
  );
  expect([await stored('post', 'authorId'), await counts('user')]).toEqual([[1, 1, 1], [1]]);
  expect(() => JSON.stringify(user)).not.toThrow();
});

test('one call makes a graph from objects, records and associations', async () => {
  const [moved, unsaved] = [await create('post'), build('post', { author: null })];
  const nested = { title: 'Nested', comments: [{ user: { name: 'Bo' } }] };
  const posts = [nested, moved, unsaved, association('post'), many('post', 2)];
  const user = await create('user', { posts });
  expect([user.posts[1] === moved, unsaved.id > 0]).toEqual([true, true]);
  expect(await stored('post', 'authorId')).toEqual(Array(6).fill(user.id));
  expect(await counts('user', 'comment')).toEqual([3, 1]);
});

test('an unsaved parent is saved once, with its parents and its children', async () => {
  const post = build('post', { comments: [{ text: 'built' }], tags: [{ postTag: { weight: 3 } }] });
  await Promise.all([create('comment', { post }), create('comment', { post })]);
  expect([post.authorId, await stored('comment', 'postId')]).toEqual([1, [1, 1, 1]]);
  expect([await stored('postTag', 'weight'), await counts('user', 'post')]).toEqual([[3], [1, 1]]);
});

test('a built child brings its owner, and that its other children', async () => {
  const { posts } = build('user', 'withPosts');
  await create('comment', { post: posts[1] });
  expect(await stored('post', 'authorId')).toEqual([1, 1, 1]);
});

test('a record and its parent share a grandparent under every strategy', async () => {
  const post = association(({ user }) => ({ author: user }));
  modifyFactory('comment', { attributes: { user: association(), post } });
  for (const helper of [create, build, buildStubbed]) {
    const comment = await helper('comment');
    expect(comment.post.author).toBe(comment.user);
  }
  expect((await paramsFor('comment')).userId).toBe((await stored('post', 'authorId'))[1]);
});

test('a record in a definition is not copied', async () => {
  const author = await create('user');
  modifyFactory('comment', { attributes: { user: author, post: association({ author }) } });
  expect((await create('comment')).post.author).toBe(author);
  expect(await counts('user')).toEqual([1]);
});

test('a has-one takes overrides, a record or null, and works from either end', async () => {
  modifyFactory('user', { attributes: { profile: association() } });
  await create('user', { profile: { bio: 'nested' } });
  await create('user', { profile: build('profile', { bio: 'given', user: null }) });
  expect((await create('user', { profile: null })).profile).toBe(null);
  const profile = await create('profile', { bio: 'own' });
  expect(profile.user.profile).toBe(profile);
  expect((await all('profile')).map(({ bio, userId }) => [bio, userId])).toEqual([
    ['nested', 1],
    ['given', 2],
    ['own', 4],
  ]);
});

test('keys may be UUIDs, point at another column, or lead to the same table', async () => {
  const school = await create('school', { students: [{}] });
  const student = await create('student', { school, mentor: { school, mentor: { name: 'Top' } } });
  expect([typeof school.id, student.schoolCode, student.mentor.mentor.name]).toEqual([
    'string',
    school.code,
    'Top',
  ]);
  expect(await stored('student', 'mentorId')).toEqual([null, null, 2, 3]);
});

test("an association at a key's own column gives the key", async () => {
  expect((await create('post', { authorId: association() })).authorId).toBe(1);
});

test('many-to-many makes join rows, with their own columns', async () => {
  const old = await create('tag');
  const tags = [
    old,
    { name: 'new', postTag: { weight: 5 } },
    many('tag', 1, { postTag: { weight: 7 } }),
  ];
  const post = await create('post', { tags });
  expect(post.tags.map((tag) => tag.postTag.weight)).toEqual([0, 5, 7]);
  await create('tag', { posts: [post] });
  expect(
    (await all('postTag')).map(({ postId, tagId, weight }) => [postId, tagId, weight]),
  ).toEqual([
    [1, 1, 0],
    [1, 2, 5],
    [1, 3, 7],
    [1, 4, 0],
  ]);
  const stub = buildStubbed('post', { tags: [{}] });
  expect([stub.tags[0].postTag.postId, stub.tags[0].postTag.tagId]).toEqual([
    stub.id,
    stub.tags[0].id,
  ]);
});

test.each(['afterBuild', 'beforeCreate'])('what %s attaches is saved', async (hook) => {
  modifyFactory('post', {
    attributes: { author: null },
    [hook](post) {
      post.comments = [build('comment', { post: null })];
      post.author = build('user');
    },
  });
  await create('post');
  expect([await stored('post', 'authorId'), await stored('comment', 'postId')]).toEqual([[1], [1]]);
});

test('a child that reads its owner gets it saved', async () => {
  await create('post', { comments: [{ text: ({ post }) => `of ${post.id}` }] });
  expect(await stored('comment', 'text')).toEqual(['of 1']);
});

test('a row that the application has read serves as a parent, a child and a target', async () => {
  await create('post', { tags: [{}] });
  const [[author], [post], [tag]] = [await all('user'), await all('post'), await all('tag')];
  expect((await create('post', { author, tags: [tag] })).author.name).toBe('User 1');
  await create('user', { posts: [post] });
  expect(await stored('post', 'authorId')).toEqual([2, 1]);
  expect(await counts('user', 'tag', 'postTag')).toEqual([2, 1, 2]);
});

describe('a plain row', () => {
  if (!hasPlainRows)
    return test('is never a record of Sequelize', async () => {
      await create('user');
      await expect(create('post', { author: { id: 1 } })).rejects.toThrow();
    });

  test('equals what the ORM reads back, whatever is attached to it', async () => {
    const born = { settings: { a: [1] }, bornAt: new Date('2001-02-03T04:05:06.789Z') };
    const post = await create('post', { author: born, comments: [{}], tags: [{}] });
    expect([post]).toEqual(await all('post'));
    expect([post.author]).toEqual(await all('user'));
    expect(post.tags).toEqual(await all('tag'));
    expect([await create('product', { picture: Buffer.from('ab') })]).toEqual(await all('product'));
  });

  test('with a whole key is the saved row, and must agree with it', async () => {
    const { id } = await create('user');
    expect((await create('post', { author: { id } })).author.name).toBe('User 1');
    await expect(create('post', { author: { id, name: 'Other' } })).rejects.toThrow(
      /"name" is 'Other' where the row has 'User 1'/,
    );
    await expect(create('post', { author: { id, posts: [{}] } })).rejects.toThrow('new records');
    expect((await create('post', { author: { id: 70 } })).author.name).toBe('User 2');
    expect(build('post', { author: { id } }).author.name).toBe('User 3');
    expect(await stored('user', 'id')).toEqual([1, 70]);
  });

  test('of another model is refused', async () => {
    await expect(create('post', { author: await create('tag') })).rejects.toThrow(
      /a record of tag/i,
    );
  });
});
