const { association, build, defineFactory, sequence } = require('factory-jest');
const { fails, refuses } = require('../matching.cjs');
const { counts, hasPlainRows, subject, useFactories } = require('./support.cjs');

let handle;
useFactories(() => {
  handle = defineFactory('user', { attributes: { email: sequence((n) => `${n}@example.com`) } });
  defineFactory('post', { attributes: { title: 'A title', author: association() } });
  defineFactory('untitled', { parent: 'post', attributes: { title: null } });
  defineFactory('tag', { derive: true });
  defineFactory('moody', {
    parent: 'tag',
    attributes: { name: 'fixed' },
    traits: { fine: { name: 'fine' }, mute: { name: null } },
  });
  defineFactory('money', { model: class Money {}, attributes: { cents: 100 } });
});
afterEach(async () => expect(await counts('user', 'post', 'tag', 'account')).toEqual([0, 0, 0, 0]));

describe('toBeValidFactory', () => {
  test('takes a name, a handle or a model', async () => {
    for (const factory of ['comment', handle, subject('product'), 'money']) {
      await expect(factory).toBeValidFactory();
    }
  });

  test('tries each trait in a rollback of its own', async () => {
    await expect('moody').toBeValidFactory({ traits: ['fine'] });
    await expect('moody').not.toBeValidFactory({ traits: true });
    await fails(
      () => expect('moody').toBeValidFactory({ traits: ['fine', 'mute'] }),
      'Expected factory "moody" to be valid.',
      /^moody \+ mute: .*null/i,
    );
  });

  test('takes a strategy, and may run beside another', async () => {
    await expect('untitled').toBeValidFactory({ strategy: 'attributesFor' });
    await Promise.all(['moody', 'moody'].map((name) => expect(name).toBeValidFactory()));
  });

  test('leaves the sequences where they were', async () => {
    await expect('user').toBeValidFactory();
    expect(build('user').email).toBe('1@example.com');
  });

  test('refuses mistakes', async () => {
    await refuses(build('user'), 'toBeValidFactory', [], /needs a factory.* an unsaved user/i);
    await refuses('usr', 'toBeValidFactory', [], 'Did you mean "user"?');
    await refuses('moody', 'toBeValidFactory', [{ traits: ['fin'] }], 'Did you mean "fine"?');
    await refuses('user', 'toBeValidFactory', [{ trait: true }], 'Did you mean "traits"?');
    await refuses('user', 'toBeValidFactory', [{ strategy: 'biuld' }], 'Did you mean "build"?');
  });

  test('does not take a lost connection for a refusal', async () => {
    const afterCreate = () =>
      Promise.reject(Object.assign(new Error('gone'), { code: 'ECONNRESET' }));
    defineFactory('cutOff', { parent: 'user', afterCreate });
    await expect((async () => expect('cutOff').not.toBeValidFactory())()).rejects.toThrow('gone');
  });
});

describe('toRequire', () => {
  test('passes for columns, with a default too, and for parents', async () => {
    await expect('post').toRequire('title', 'status');
    await expect(subject('comment')).toRequire('post', 'postId');
    await expect('subscription').toRequire('plan', 'account');
  });

  test('fails with what is optional', () =>
    fails(
      () => expect('post').toRequire('title', 'body', 'author'),
      'Expected factory "post" to require title, body and author.',
      'It is saved with body: null.',
      'It is saved with author: null.',
    ));

  test('refuses mistakes', async () => {
    await refuses('money', 'toRequire', ['cents'], 'makes no records of a database');
    await refuses('user', 'toRequire', ['emial'], 'Did you mean "email"?');
    await refuses('untitled', 'toRequire', ['title'], 'cannot be created');
  });
});

describe('toRequireUnique', () => {
  test('passes for a column, a parent and a composite key', async () => {
    await expect('user').toRequireUnique('email');
    await expect('moody').toRequireUnique('name');
    await expect('profile').toRequireUnique('user');
    await expect('postTag').toRequireUnique('post', 'tag');
  });

  test('fails when a duplicate is saved, or fewer attributes are unique', async () => {
    await fails(
      () => expect('post').toRequireUnique('title'),
      'Expected factory "post" to require a unique title.',
      "A second record is saved with title: 'A title'.",
    );
    await expect('user').not.toRequireUnique('email', 'bornAt');
    await expect('product').not.toRequireUnique('price');
    await expect('postTag').not.toRequireUnique('post');
  });

  if (hasPlainRows) {
    test('takes all of the columns of a parent for its key', () =>
      expect('subscription').not.toRequireUnique('plan'));
  }
});

describe('toHaveDeleteRule', () => {
  test('passes for each rule', async () => {
    await expect('comment').toHaveDeleteRule('post', 'cascade');
    await expect('comment').toHaveDeleteRule('user', 'setNull');
    await expect('student').toHaveDeleteRule('school', 'restrict');
    await expect('subscription').toHaveDeleteRule('plan', 'restrict');
    await expect('postTag').toHaveDeleteRule('tag', 'cascade');
  });

  test('fails with what happened', () =>
    fails(
      () => expect('post').toHaveDeleteRule('author', 'cascade'),
      `Expected factory "post" to have the delete rule 'cascade' for author.`,
      "Deleting the user empties authorId ('setNull').",
    ));

  test('refuses children', () =>
    refuses('post', 'toHaveDeleteRule', ['comments', 'cascade'], /Ask the factory of comment/i));
});
