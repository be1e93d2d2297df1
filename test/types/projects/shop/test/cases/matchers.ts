// The tests put each runner's import, if it has one, in place of this line.
import { Post } from '../../models';

test('the matchers are typed', async () => {
  const post = await create('post');
  await expect('post').toBeValidFactory({ traits: true });
  await expect('post').toRequire('title');
  await expect('user').not.toRequireUnique('name', 'email');
  await expect('comment').toHaveDeleteRule('post', 'cascade');
  await expect(post).toBeValidRecord();
  await expect(post).not.toHaveValidationError('title', /empty/);
  await expect(post).toBePersisted();
  expect(post).toBeSameRecord(post);
  expect([post]).toContainRecord(post);
  expect([post]).toMatchRecords([post]);
  await expect(() => create('post')).toChangeCount(Post, 1);
  await expect(() => post.save()).toChangeAttribute(post, 'title', { to: 'New' });
  await expect(() => post.reload()).toMakeQueries({ atMost: 1 });
  await expect(post).not.toBeSoftDeleted();
  await expect(Post).toHaveRow({ title: 'New', author: await create('user') });
  await expect(Post).toHaveRowCount(1, { createdAt: new Date() });
  await expect(() => Post.findAll()).toMakeConstantQueries((count) => createList('post', count));

  // error: '"cascades"'
  await expect('comment').toHaveDeleteRule('post', 'cascades');
  // error: '"titel"'
  await expect(() => post.save()).toChangeAttribute(post, 'titel');
  // error: 'titel'
  await expect(Post).toHaveRow({ titel: 'New' });
  // error: 'string' is not assignable
  expect(post).toBeSameRecord('post');
});
