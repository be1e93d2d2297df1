import { expect, test } from 'factory-jest/playwright';

test('a post is shown with its comments', async ({ page, create }) => {
  const post = await create('post', 'published', { title: 'On <b>old</b> maps' });
  await create('comment', { post, body: 'Lovely' });

  await page.goto(`/posts/${post.id}`);

  await expect(page.getByRole('heading')).toHaveText('On <b>old</b> maps');
  await expect(page.getByRole('listitem')).toHaveText(['Lovely']);
});

test('a reader leaves a comment', async ({ page, create }) => {
  const post = await create('post', 'published');
  const reader = await create('user');

  await page.goto(`/posts/${post.id}`);
  await page.getByLabel('Email').fill(reader.email);
  await page.getByRole('textbox', { name: 'Comment' }).fill('Thank you');
  await page.getByRole('button', { name: 'Send' }).click();

  await expect(page.getByRole('listitem')).toHaveText(['Thank you']);
  await expect('comment').toHaveRow({ post, author: reader });
});
