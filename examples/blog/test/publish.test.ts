import { Post, Tag } from '../src/models';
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
    await expect(Post).toHaveRow({ id: post().id, tags: known });
  });

  test('undoes everything when one tag is invalid', async () => {
    await expect(publish(post(), ['news', 'NOT VALID'])).rejects.toThrow('Validation');
    await expect(Tag).toHaveRowCount(0);
    await expect(Post).toHaveRow({ id: post().id, publishedAt: null });
  });
});
