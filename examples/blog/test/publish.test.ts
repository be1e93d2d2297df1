import { Tag } from '../src/models';
import { publish } from '../src/services/publish';

describe('publish, which has its own transaction', () => {
  const post = givenOnce('post');

  test('stamps the post', async () => {
    const now = new Date('2030-01-01T09:00:00Z');
    travelTo(now);
    await expect(() => publish(post(), [])).toChangeAttribute(post(), 'publishedAt', {
      from: null,
      to: now,
    });
  });

  test('makes only the tags that are new', async () => {
    const known = await create('tag');
    await expect(() => publish(post(), [known.name, 'news'])).toChangeCount(Tag, 1);
  });

  test('undoes everything when one tag is invalid', async () => {
    await expect(publish(post(), ['news', 'NOT VALID'])).rejects.toThrow('Validation');
    expect(await Tag.count()).toBe(0);
    expect((await post().reload()).publishedAt).toBeNull();
  });
});
