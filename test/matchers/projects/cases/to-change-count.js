import { Post } from '../models.js';

describe('toChangeCount', () => {
  test('sees past a default scope, and honours a named one and soft deletion', async () => {
    const post = await create('post');
    await expect(() => create('post', { hidden: true })).toChangeCount(Post, 1);
    await expect(() => post.update({ hidden: true })).toChangeCount(Post.scope('hidden'), 1);
    await expect(() => post.destroy()).toChangeCount(Post, -1);
  });
});
