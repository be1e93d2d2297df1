import { create, createList } from 'factory-jest';
import { expect, test } from 'vitest';
import { prisma } from '../src/db';
import { feed, publish } from '../src/posts';

test('a draft is published', async () => {
  const { id, author } = await create('post', { author: { email: 'ada@example.com' } });
  await publish(id);
  await expect(prisma.post).toHaveRow({ author, status: { not: 'DRAFT' } });
});

test('the feed has the published posts, with their tags', async () => {
  await create('post');
  const post = await create('post', 'PUBLISHED', 'tagged');
  expect(await feed()).toMatchObject([{ id: post.id, tags: post.tags }]);
});

test('the feed makes no query for each post', async () => {
  await expect(feed).toMakeConstantQueries((count) => createList('post', count, 'PUBLISHED'));
});
