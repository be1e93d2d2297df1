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

  const [berth, comment] = [await create('berth'), await create('comment')];
  const act = () => {};
  await expect(act).toChangeCount(Post, 1, { state: 'draft', author: post.author });
  await expect(act).toChangeAttribute(berth, 'fee', { from: 5, to: '6.50', by: 1.5 });
  await expect(act).toChangeAttribute(post, 'authorId', { from: null, by: 1n });
  await expect(act).toChangeAttribute(post, 'state', { from: expect.any(String), to: 'draft' });
  await expect(act).toChangeAttribute(comment, 'updatedAt', { to: new Date() });
  await expect(berth).toHaveValidationError('isAffordable');
  await expect(berth).toHaveValidationError('fee_is_positive');
  await expect(comment).not.toHaveValidationError('postId');
  await expect(build('note')).toHaveValidationError('text');
  await expect(Post).toBeValidFactory({ traits: ['long', 'draft'] });
  await expect('billing/striker').toRequire('team', 'shirt');
  for (const name of ['post', 'title']) {
    await expect(name).toRequire('anything');
    await expect('post').toRequire(name);
    await expect(post).toHaveValidationError(name);
  }
  // A literal subject keeps the runner's own matchers.
  expect('post').not.toBe('other');
  expect('post').toMatchSnapshot();
  expect(post.state).toEqual('draft');

  // error: There is no factory named 'pots'
  await expect('pots').toBeValidFactory();
  // error: There is no factory named 'pots'
  await expect('pots').not.toRequire('title');
  // error: '"lnog"'
  await expect('post').toBeValidFactory({ traits: ['long', 'lnog'] });
  // error: '"titel"'
  await expect('post').toRequireUnique('author', 'titel');
  // error: '"pots"' … "post"
  await expect('comment').toHaveDeleteRule('pots', 'cascade');
  // error: '"bdy"'
  await expect(comment).toHaveValidationError('bdy');
  // error: '"drfat"'
  await expect(act).toChangeAttribute(post, 'state', { to: 'drfat' });
  // error: 'number' is not assignable
  await expect(act).toChangeAttribute(post, 'title', { from: 1 });
  // error: 'by' does not exist
  await expect(act).toChangeAttribute(post, 'title', { by: 1 });
  // error: 'titel'
  await expect(act).toChangeCount(Post, 1, { titel: 'New' });
  // error: '"cascades"'
  await expect('comment').toHaveDeleteRule('post', 'cascades');
  // error: '"titel"'
  await expect(() => post.save()).toChangeAttribute(post, 'titel');
  // error: 'titel'
  await expect(Post).toHaveRow({ titel: 'New' });
  await expect('post').toHaveRow({ title: 'New', author: post.author });
  await expect(act).toChangeCount('post', 1, { state: 'draft' });
  // error: 'titel'
  await expect('post').toHaveRowCount(1, { titel: 'New' });
  // error: There is no factory named 'pots'
  await expect(act).toChangeCount('pots', 1);
  // error: 'string' is not assignable
  expect(post).toBeSameRecord('post');
});
