import { defineFactory } from 'factory-jest';
import { fails, leavesNoRows, refuses } from './failure.js';

describe('toRequire', () => {
  beforeAll(() => {
    defineFactory('nameless', { parent: 'account', attributes: { name: null } });
    defineFactory('chief', { parent: 'user', use: ['admin'] });
    defineFactory('nicknamed', {
      parent: 'user',
      attributes: { nickname: 'ada', login: ({ nickname }) => nickname.toUpperCase() },
      afterCreate: (user) => user.nickname.length,
    });
  });
  leavesNoRows();

  test('passes for columns, foreign keys and parents', async () => {
    await expect('user').toRequire('name', 'email', 'role');
    await expect('post').toRequire('author', 'authorId');
  });

  test('counts a model-wide validator', async () => {
    await expect('chief').toRequire('login');
    await expect('user').not.toRequire('login');
  });

  test("does not take the factory's own need of a value for the model's", async () => {
    await expect('nicknamed').not.toRequire('nickname');
  });

  test('fails with what is optional', async () => {
    await fails(
      () => expect('post').toRequire('title', 'publishedAt', 'editor'),
      'Expected factory "post" to require title, publishedAt and editor.',
      'It is saved with publishedAt: null.',
      'It is saved with editor: null.',
    );
    await fails(
      () => expect('post').not.toRequire('title'),
      'Expected factory "post" not to require title.',
      /^title: null - .*Post.title cannot be null/,
    );
  });

  test('refuses mistakes', async () => {
    await refuses(42, 'toRequire', ['name'], /needs a factory.* received 42/);
    await refuses('money', 'toRequire', ['cents'], 'makes no records of a database');
    await refuses('user', 'toRequire', [], 'at least one attribute');
    await refuses('user', 'toRequire', ['emial'], 'Did you mean "email"?');
    await refuses('nameless', 'toRequire', ['name'], /cannot be created[^]*name cannot be null/);
  });
});
