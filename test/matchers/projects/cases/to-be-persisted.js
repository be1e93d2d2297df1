import { Post, User } from '../models.js';
import { fails, refuses } from './failure.js';

describe('toBePersisted', () => {
  test('passes behind a default scope, with a composite key, and after resolves', async () => {
    await expect(await create('post', { hidden: true })).toBePersisted();
    await expect(create('rate')).resolves.toBePersisted();
  });

  test('asks the database, not the instance', async () => {
    const post = await create('post');
    const head = `Expected Post { id: ${post.id}, title: 'A title' }`;
    await fails(
      () => expect(post).not.toBePersisted(),
      `${head} not to be persisted.`,
      /is in the database/,
    );
    await Post.destroy({ where: {} });
    await fails(
      () => expect(post).toBePersisted(),
      `${head} to be persisted.`,
      'Its row is soft-deleted.',
    );
    await Post.destroy({ where: {}, force: true });
    await fails(
      () => expect(post).toBePersisted(),
      `${head} to be persisted.`,
      /not in the database/,
    );
  });

  test('is false for a built record or a stub, even with the id of a row', async () => {
    const { id } = await create('user');
    await expect(build('user', { id })).not.toBePersisted();
    await expect(buildStubbed('user', { id })).not.toBePersisted();
  });

  test('refuses mistakes', async () => {
    await create('user');
    await refuses(null, 'toBePersisted', [], 'needs a record as its subject, but received null');
    await refuses(
      await User.findOne({ attributes: ['name'] }),
      'toBePersisted',
      [],
      'loaded without',
    );
  });
});
