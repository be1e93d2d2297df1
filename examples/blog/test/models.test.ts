import { Post, User } from '../src/models';

describe('a user', () => {
  test('has a valid factory', () => expect('user').toBeValidFactory({ traits: true }));
  test('needs a name and an email', () => expect('user').toRequire('name', 'email'));
  test('has an email of their own', () => expect('user').toRequireUnique('email'));

  test('is refused a malformed email', async () => {
    await expect(build('user', { email: 'nope' })).toHaveValidationError('email');
  });

  test('may be an admin, since each ENUM value is a trait', () => {
    expect(build('user', 'admin').role).toBe('admin');
  });

  test('can come with posts', async () => {
    const user = await create('user', 'withPosts', { postsCount: 2 });
    expect(await Post.count({ where: { authorId: user.id } })).toBe(2);
  });
});

describe('a post', () => {
  test('has its author, and no second one', async () => {
    const author = await create('user');
    const post = await create('post', { author });
    expect(post.authorId).toBe(author.id);
    expect(await User.count()).toBe(1);
  });

  test('keeps its author from being deleted', () =>
    expect('post').toHaveDeleteRule('author', 'restrict'));
  test('takes its comments with it', () => expect('comment').toHaveDeleteRule('post', 'cascade'));
});
