import { Post } from '../models.js';
import { fails, refuses } from './failure.js';

describe('toChangeAttribute', () => {
  const post = givenOnce('post');
  const storing = (values) => () => Post.unscoped().update(values, { where: { id: post().id } });

  test('passes for a change in the database, and leaves the instance alone', async () => {
    await expect(storing({ title: 'B' })).toChangeAttribute(post(), 'title');
    await expect(storing({ title: 'C' })).toChangeAttribute(post(), 'title', {
      from: 'B',
      to: 'C',
    });
    await expect(storing({ hidden: true })).toChangeAttribute(post(), 'hidden', { to: true });
    expect(post().title).toBe('A title');
  });

  test('compares dates, null, blobs, virtuals and asymmetric matchers', async () => {
    const [to, { author }] = [new Date('2020-01-01'), post()];
    await expect(storing({ publishedAt: to })).toChangeAttribute(post(), 'publishedAt', {
      from: null,
      to,
    });
    await expect(storing({ publishedAt: to })).not.toChangeAttribute(post(), 'publishedAt');
    await expect(() => post().destroy()).toChangeAttribute(post(), 'deletedAt', {
      to: expect.any(Date),
    });
    await expect(() => author.update({ name: 'Ada' })).toChangeAttribute(author, 'shout', {
      to: 'ADA',
    });
    const avatar = Buffer.from([1]);
    await expect(() => author.update({ avatar })).toChangeAttribute(author, 'avatar', {
      to: avatar,
    });
  });

  test('fails with the stored values', async () => {
    const what = `change title of Post { id: ${post().id} }`;
    await fails(
      () => expect(() => post().set({ title: 'Unsaved' })).toChangeAttribute(post(), 'title'),
      `Expected the function to ${what}.`,
      "It stayed 'A title' in the database.",
    );
    await fails(
      () =>
        expect(storing({ title: 'B' })).toChangeAttribute(post(), 'title', { from: null, to: 'B' }),
      `Expected the function to ${what} from null to 'B'.`,
      "It changed from 'A title' to 'B'.",
    );
    await fails(
      () => expect(storing({ title: 'C' })).not.toChangeAttribute(post(), 'title'),
      `Expected the function not to ${what}.`,
      "It changed from 'B' to 'C'.",
    );
  });

  test('refuses mistakes', async () => {
    const nothing = () => {};
    await refuses(post(), 'toChangeAttribute', [post(), 'title'], 'a function to run');
    await refuses(nothing, 'toChangeAttribute', [build('post'), 'title'], 'is not saved');
    await refuses(nothing, 'toChangeAttribute', [post(), 'titel'], 'Did you mean "title"?');
    await refuses(
      nothing,
      'toChangeAttribute',
      [post(), 'title', { too: 1 }],
      'Did you mean "to"?',
    );
    const destroy = () => post().destroy({ force: true });
    await refuses(destroy, 'toChangeAttribute', [post(), 'title'], 'has no row');
  });
});
