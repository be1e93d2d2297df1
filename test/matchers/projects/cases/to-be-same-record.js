import { Post, Rate } from '../models.js';
import { fails, refuses } from './failure.js';

describe('toBeSameRecord', () => {
  test('passes for copies of a row, through any scope', async () => {
    const post = await create('post', { hidden: true });
    expect((await Post.scope('hidden').findOne()).set({ title: 'Other' })).toBeSameRecord(post);
    expect(await create('rate')).toBeSameRecord(await Rate.findOne());
    expect(build('user', { id: '7' })).toBeSameRecord(build('user', { id: 7n }));
    expect({ post }).toEqual({ post: expect.toBeSameRecord(await Post.unscoped().findOne()) });
  });

  test('tells apart models, parts of a key, and records without one', () => {
    const user = build('user');
    expect(buildStubbed('user', { id: 1 })).not.toBeSameRecord(buildStubbed('post', { id: 1 }));
    expect(build('rate')).not.toBeSameRecord(build('rate'));
    expect(user).not.toBeSameRecord(build('user'));
    expect(user).toBeSameRecord(user);
  });

  test('fails with the keys', async () => {
    const [ada, bob] = ['Ada', 'Bob'].map((name, id) => buildStubbed('user', { id, name }));
    await fails(
      () => expect(ada).toBeSameRecord(bob),
      "Expected User { id: 0, name: 'Ada' } to be the same record as User { id: 1, name: 'Bob' }.",
    );
    await fails(() => expect(ada).not.toBeSameRecord(ada), /'Ada' } not to be the same record as/);
  });

  test('refuses mistakes', async () => {
    await refuses({ id: 1 }, 'toBeSameRecord', [build('user')], 'but received { id: 1 }');
    await refuses(build('user'), 'toBeSameRecord', [undefined], 'a record to compare with');
  });
});
