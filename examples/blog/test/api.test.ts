import { many } from 'factory-jest';
import request from 'supertest';
import { app } from '../src/app';
import { Comment, Post } from '../src/models';

test('GET /posts sees the rows of the test', async () => {
  await create('post', 'published', { author: { name: 'Ada' }, tags: [{ name: 'maths' }] });
  const { body } = await request(app).get('/posts').expect(200);
  expect(body).toMatchObject([{ author: { name: 'Ada' }, tags: [{ name: 'maths' }] }]);
});

test('GET /posts has no N+1, however many authors and tags there are', async () => {
  await expect(() => request(app).get('/posts').expect(200)).toMakeConstantQueries((count) =>
    createList('post', count, 'published', { tags: many('tag', 2) }),
  );
});

test('POST /posts saves a draft', async () => {
  const params = await paramsFor('post');
  await expect(() => request(app).post('/posts').send(params).expect(201)).toChangeCount(Post, 1);
  await expect(Post).toHaveRow({ ...params, publishedAt: null });
});

test('POST /posts refuses an empty title', async () => {
  const params = await paramsFor('post', { title: '' });
  const { body } = await request(app).post('/posts').send(params).expect(422);
  expect(body).toEqual({ invalid: ['title'] });
});

test('POST /posts/:id/comments takes a comment on a published post', async () => {
  const params = await paramsFor('comment');
  const send = () => request(app).post(`/posts/${params.postId}/comments`).send(params).expect(201);
  await expect(send).toChangeCount(Comment, 1);
});

test('nothing is left of the tests above', async () => {
  await expect(Post).toHaveRowCount(0);
});
