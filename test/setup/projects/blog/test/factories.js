import { association, defineFactory, sequence } from 'factory-jest';
import { Account, Comment, Note, Post, Rate, User } from '../models.js';

export const Money = class Money {};

defineFactory('money', { model: Money, attributes: { cents: 100 } });
defineFactory('account', { model: Account, attributes: { name: sequence((n) => `Team ${n}`) } });

export const userFactory = defineFactory('user', {
  model: User,
  attributes: {
    name: sequence((n) => `User ${n}`),
    email: ({ name }) => `${name.replace(' ', '.')}@example.com`,
    settings: { alerts: { email: true }, tags: ['a'] },
    account: association(),
  },
  traits: {
    admin: { role: 'admin', login: sequence((n) => `admin${n}`) },
  },
});

defineFactory('post', {
  model: Post,
  attributes: { title: 'A title', slug: 'a-title', author: association('user') },
});
defineFactory('comment', { model: Comment, attributes: { body: 'Nice', post: association() } });
defineFactory('note', { model: Note, attributes: { code: sequence((n) => `N${n}`) } });
defineFactory('rate', {
  model: Rate,
  attributes: { currency: 'EUR', day: sequence((n) => new Date(Date.UTC(2020, 0, n))) },
});
