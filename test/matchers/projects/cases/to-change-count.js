import { Post, User } from '../models.js';
import { fails, refuses } from './failure.js';

describe('toChangeCount', () => {
  test('passes by any or a given amount, and keeps the rows', async () => {
    await expect(() => create('user')).toChangeCount(User);
    await expect(() => createPair('user')).toChangeCount(User, 2);
    await expect(() => create('user')).not.toChangeCount(Post);
    await expect(() => {}).toChangeCount(User, 0);
    expect(await User.count()).toBe(4);
  });

  test('sees past a default scope, and honours a named one and soft deletion', async () => {
    const post = await create('post');
    await expect(() => create('post', { hidden: true })).toChangeCount(Post, 1);
    await expect(() => post.update({ hidden: true })).toChangeCount(Post.scope('hidden'), 1);
    await expect(() => post.destroy()).toChangeCount(Post, -1);
  });

  test("passes on the function's own error, also under .not", async () => {
    const error = new RangeError('own');
    await expect(expect(() => Promise.reject(error)).not.toChangeCount(User)).rejects.toBe(error);
  });

  test('fails with the counts', async () => {
    await fails(
      () => expect(() => {}).toChangeCount(User, 1),
      'Expected the function to change the number of User rows by 1.',
      'It stayed at 0.',
    );
    await fails(
      () => expect(() => createPair('user')).not.toChangeCount(User),
      'Expected the function not to change the number of User rows.',
      'It changed by 2, from 0 to 2.',
    );
  });

  test('refuses mistakes', async () => {
    await refuses(Promise.resolve(), 'toChangeCount', [User], /a function to run.* a promise/);
    await refuses(() => {}, 'toChangeCount', [42], 'needs a model to count');
    await refuses(() => {}, 'toChangeCount', [User, { by: 1 }], 'a whole number');
  });
});
