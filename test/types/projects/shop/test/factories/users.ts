import {
  association,
  defineFactory,
  defineSequence,
  defineTrait,
  many,
  sequence,
} from 'factory-jest';
import { User } from '../../models';
import { typeOf } from '../expect-type';

defineSequence('email', (n) => `user${n}@example.com`, { aliases: ['address'] });
defineTrait('stamped', { transient: { stampedAt: 0 }, afterBuild: (record) => record.id });

export const user = defineFactory('user', {
  model: User,
  aliases: ['author'],
  attributes: {
    name: sequence((n, { postsCount }) => {
      typeOf(n).is<number>();
      typeOf(postsCount).is<number>();
      return `User ${n}`;
    }),
    email: ({ name, shout }, run) => {
      typeOf(name).is<string>();
      typeOf(shout).is<boolean>();
      return `${name.replace(' ', '.')}.${run.strategy}@example.com`;
    },
    role: () => 'member',
    settings: () => ({ theme: 'dark', tags: [] }),
  },
  transient: { postsCount: 3, shout: false, avatar: null, initial: ({ name }) => name.charAt(0) },
  traits: {
    boss: { role: 'admin', bio: ({ name }) => name.toUpperCase() },
    managed: { manager: association('user', 'boss', { postsCount: 0 }) },
    withPosts: {
      posts: many(
        'post',
        ({ postsCount }) => {
          typeOf(postsCount).is<number>();
          return postsCount;
        },
        'long',
        { title: 'Mine' },
      ),
    },
    confirmed: {
      use: ['boss', 'admin', 'stamped'],
      transient: { channel: 'mail' },
      afterCreate: (user, { channel, postsCount }) => {
        typeOf(user).is<User>();
        typeOf(channel).is<string>();
        typeOf(postsCount).is<number>();
        return user.confirm();
      },
    },
    popular: {
      afterCreate: [
        (author) => create('post', 'long', { author, words: 3 }),
        (manager, { postsCount }) => createList('user', 2, { manager, postsCount }),
      ],
    },
  },
});

export const editor = defineFactory('editor', {
  parent: 'user',
  use: ['boss'],
  transient: { desk: 'news' },
  attributes: {
    email: sequence('email'),
    bio: ({ desk, postsCount }) => `${desk} ${postsCount}`,
  },
  traits: { senior: { use: ['confirmed'] } },
  afterBuild: (editor) => editor.name.length,
});

export const guest = defineFactory('guest', {
  parent: user,
  afterBuild(guest, { postsCount }) {
    typeOf(guest).is<User>();
    typeOf(postsCount).is<number>();
  },
});
