import { association, defineFactory, many, sequence } from 'factory-jest';
import { Comment, Post, User } from '../../src/models';

export const user = defineFactory('user', {
  model: User,
  aliases: ['author'],
  transient: { postsCount: 3 },
  attributes: {
    name: sequence((n) => `User ${n}`),
    email: ({ name }) => `${name.replace(' ', '.')}@example.com`.toLowerCase(),
  },
  traits: {
    withPosts: { posts: many('post', ({ postsCount }) => postsCount) },
  },
});

export const post = defineFactory('post', {
  model: Post,
  attributes: { title: 'A title', author: association() },
  traits: {
    published: { publishedAt: () => new Date() },
  },
});

export const comment = defineFactory('comment', {
  model: Comment,
  attributes: { body: 'Well said', post: association('post', 'published'), author: association() },
});

// Tag needs no factory: one is derived from the model.
