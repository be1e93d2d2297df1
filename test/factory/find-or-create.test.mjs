import {
  association,
  build,
  create,
  defineFactory,
  findOrCreate,
  generate,
  modifyFactory,
  sequence,
} from 'factory-jest';
import { blog, useModels } from './database.mjs';

const db = useModels(blog);

beforeEach(() => {
  defineFactory('user', {
    attributes: { name: sequence((n) => `User ${n}`) },
    traits: { admin: { admin: true } },
  });
  defineFactory('post', { attributes: { title: 'A title', author: association() } });
});

test('it finds by the fixed values of its traits and overrides alone', async () => {
  const plain = await findOrCreate('user', { age: 5 });
  const admin = await findOrCreate('user', 'admin', { age: 5 });
  expect(admin.id).not.toBe(plain.id);
  const again = await findOrCreate('user', 'admin', { age: 5, name: () => 'Other' });
  expect([again.id, again.constructor, await db.User.count()]).toEqual([admin.id, db.User, 2]);
});

test('it finds by parents, nested objects, null and JSON', async () => {
  const first = await findOrCreate('post', { author: { name: 'Ada' } });
  expect((await findOrCreate('post', { author: first.author })).id).toBe(first.id);
  expect((await findOrCreate('post', { author: { name: 'Ada' } })).id).toBe(first.id);
  expect((await findOrCreate('post', { author: null })).id).not.toBe(first.id);
  expect((await findOrCreate('post', { author: build('user') })).id).toBe(3);
  const ids = [];
  for (const a of [1, 2, 1]) ids.push((await findOrCreate('user', { settings: { a } })).id);
  expect(ids).toEqual([3, 4, 3]);
});

test('a nested parent is made as its association says', async () => {
  modifyFactory('post', { attributes: { author: association('user', 'admin', { age: 5 }) } });
  defineFactory('comment', {
    attributes: { user: association(), post: association(({ user }) => ({ body: user.name })) },
  });
  const overrides = { post: { author: { name: 'Ada' } } };
  const comment = await findOrCreate('comment', overrides);
  expect(comment.post).toMatchObject({
    body: 'User 1',
    author: { name: 'Ada', admin: true, age: 5 },
  });
  expect((await findOrCreate('comment', overrides)).id).toBe(comment.id);
});

test('a grandparent that exists is taken, although the parent is new', async () => {
  const ada = await create('user', { name: 'Ada' });
  const comment = await findOrCreate('comment', { post: { author: { name: 'Ada' } } });
  expect([comment.post.authorId, await db.User.count()]).toEqual([ada.id, 1]);
});

test('finding runs no hook and moves no sequence', async () => {
  const afterCreate = vi.fn();
  modifyFactory('user', { afterCreate });
  await findOrCreate('user', { age: 1 });
  await findOrCreate('user', { age: 1 });
  expect([afterCreate.mock.calls.length, generate('user.name')]).toEqual([1, 'User 2']);
});

test('it needs a table', async () => {
  defineFactory('thing', { model: Object });
  await expect(findOrCreate('thing')).rejects.toThrow('needs a table to search');
});
