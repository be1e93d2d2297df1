import express, { type ErrorRequestHandler } from 'express';
import { ValidationError } from 'sequelize';
import { Comment, Post, User } from './models';
import { postPage } from './post-page';
import { feed } from './services/feed';

export const app = express().use(express.json());

app.get('/posts', async (_request, response) => {
  response.json(await feed());
});

app.post('/posts', async (request, response) => {
  response.status(201).json(await Post.create(request.body, { fields: ['title', 'authorId'] }));
});

app.get('/posts/:id', async (request, response) => {
  const post = await Post.findByPk(request.params.id, { include: ['author', 'comments'] });
  if (!post?.publishedAt) return void response.sendStatus(404);
  response.send(postPage(post));
});

// The page's form.
app.post('/posts/:id', express.urlencoded(), async (request, response) => {
  const post = await Post.findByPk(request.params.id);
  const author = await User.findOne({ where: { email: String(request.body.email) } });
  if (!post?.publishedAt || !author) return void response.sendStatus(404);
  await Comment.create({ body: request.body.body, authorId: author.id, postId: post.id });
  response.redirect(303, `/posts/${post.id}`);
});

app.post('/posts/:id/comments', async (request, response) => {
  const post = await Post.findByPk(request.params.id);
  if (!post?.publishedAt) return void response.sendStatus(404);
  const { body, authorId } = request.body;
  response.status(201).json(await Comment.create({ body, authorId, postId: post.id }));
});

const invalidInput: ErrorRequestHandler = (error, _request, response, next) => {
  if (!(error instanceof ValidationError)) return next(error);
  response.status(422).json({ invalid: error.errors.map(({ path }) => path) });
};
app.use(invalidInput);
