import { defineFactory } from 'factory-jest';
import { Account } from '../models.js';
import { userFactory } from './factories.js';
import { fails, leavesNoRows, refuses } from './failure.js';

describe('toBeValidFactory', () => {
  beforeAll(() => {
    defineFactory('untitled', { parent: 'post', attributes: { title: null } });
    defineFactory('moody', {
      parent: 'user',
      attributes: { email: 'fixed@example.com' },
      traits: { fine: { nickname: 'ok' }, mute: { email: 'none' } },
    });
  });
  leavesNoRows();

  test('passes for a name, a handle or a model', async () => {
    for (const factory of ['comment', userFactory, Account, 'money']) {
      await expect(factory).toBeValidFactory();
    }
  });

  test('tries each trait in a rollback of its own', async () => {
    await expect('moody').toBeValidFactory({ traits: ['fine', 'admin'] });
    await expect('moody').not.toBeValidFactory({ traits: true });
    await fails(
      () => expect('moody').toBeValidFactory({ traits: ['fine', 'mute'] }),
      'Expected factory "moody" to be valid.',
      /^moody \+ mute: .*isEmail on email failed/,
    );
  });

  test('takes a strategy', async () => {
    await expect('untitled').toBeValidFactory({ strategy: 'attributesFor' });
  });

  test('leaves the sequences where they were', async () => {
    await expect('user').toBeValidFactory();
    // A fixture has taken the first name.
    expect(attributesFor('user').name).toBe('User 2');
  });

  test('may run beside another', async () => {
    await Promise.all(['moody', 'moody'].map((name) => expect(name).toBeValidFactory()));
  });

  test('fails with the reason', async () => {
    await expect('untitled').not.toBeValidFactory();
    await fails(
      () => expect('untitled').toBeValidFactory(),
      'Expected factory "untitled" to be valid.',
      /Post.title cannot be null/,
    );
    await fails(
      () => expect('user').not.toBeValidFactory(),
      'Expected factory "user" not to be valid.',
    );
  });

  test('refuses mistakes', async () => {
    await refuses(build('user'), 'toBeValidFactory', [], /needs a factory.* an unsaved User/);
    await refuses('usr', 'toBeValidFactory', [], 'Did you mean "user"?');
    await refuses('user', 'toBeValidFactory', [{ traits: ['admn'] }], 'Did you mean "admin"?');
    await refuses('user', 'toBeValidFactory', [{ trait: true }], 'Did you mean "traits"?');
    await refuses('user', 'toBeValidFactory', [{ strategy: 'biuld' }], 'Did you mean "build"?');
  });
});
