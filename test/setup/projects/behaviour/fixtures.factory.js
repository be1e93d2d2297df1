import { create, createList, defineFixtures, fixture } from 'factory-jest';

defineFixtures({
  welcome: async () => create('post', { title: 'Welcome', author: await fixture('admin') }),
  admin: () => create('user', 'admin'),
  hiddenPost: async () =>
    create('post', { slug: 'h', hidden: true, author: await fixture('admin') }),
  money: async () => ({ rates: await createList('rate', 2), since: new Date(0), base: 'EUR' }),
});
