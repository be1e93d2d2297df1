import { Account, Comment, Post, statements, User } from '../models.js';
import { userFactory } from './factories.js';

describe('given', () => {
  const author = given('user', 'admin', { nickname: 'ada' });
  const post = given('post', { author });

  test.each([1, 2])('makes its rows anew for each test, read or not (%i)', async () => {
    expect(await User.count({ where: { nickname: 'ada' } })).toBe(1);
    await User.update({ nickname: 'changed' }, { where: { nickname: 'ada' } });
  });

  test('gives the same value for the whole test', () => {
    expect(author()).toBe(author());
    expect(author()).toMatchObject({ role: 'admin', isNewRecord: false });
  });

  test('stands for its value as an override', async () => {
    expect(post().authorId).toBe(author().id);
    const comment = await create('comment', { post: { slug: 'nested', author } });
    expect(comment.post.authorId).toBe(author().id);
  });

  describe('in an inner block', () => {
    const comments = given(() => createList('comment', 2, { post }));
    const title = given(() => post().title);
    const nothing = given(() => undefined);
    let seenByHook;
    beforeEach(() => void (seenByHook = comments().length));
    afterEach(() => expect(comments()).toHaveLength(2));

    test('takes a function, sync or async', async () => {
      expect(await Comment.count({ where: { postId: post().id } })).toBe(2);
      expect([title(), nothing(), seenByHook]).toEqual(['A title', undefined, 2]);
    });
  });

  describe('with a model or a factory handle', () => {
    const account = given(Account);
    const user = given(userFactory);

    test('creates', () => {
      expect(account()).toBeInstanceOf(Account);
      expect(user().isNewRecord).toBe(false);
    });
  });
});

describe('given.build and given.stubbed', () => {
  let builds = 0;
  const author = given.stubbed('user', { nickname: () => `build ${++builds}` });
  const post = given.build('post', { author });
  beforeEach(() => void (builds = statements.length = 0));

  test('make nothing until they are read', () => expect(builds).toBe(0));

  test.each([1, 2])('build once for each test, with no query (%i)', () => {
    expect(post()).toBeInstanceOf(Post);
    expect(post()).toMatchObject({ isNewRecord: true, title: 'A title', authorId: author().id });
    expect(author().isNewRecord).toBe(false);
    expect([builds, statements]).toEqual([1, []]);
    post().title = 'Changed';
  });
});
