import { defineFactory } from 'factory-jest';
import { fails, leavesNoRows, refuses } from './failure.js';

describe('toRequireUnique', () => {
  beforeAll(() => {
    defineFactory('twin', { parent: 'user', attributes: { email: 'twin@example.com' } });
  });
  leavesNoRows();

  test('passes for a column, an index, a primary key and a validator', async () => {
    await expect('user').toRequireUnique('email');
    await expect('post').toRequireUnique('author', 'slug');
    await expect('rate').toRequireUnique('currency', 'day');
    await expect('note').toRequireUnique('code');
  });

  test('finds values where the factory gives a fixed one, or none', async () => {
    await expect('twin').toRequireUnique('email');
    await expect('user').toRequireUnique('login');
    await expect('post').not.toRequireUnique('editor');
  });

  test('fails when a duplicate is saved', async () => {
    await expect('user').not.toRequireUnique('name');
    await fails(
      () => expect('post').toRequireUnique('slug'),
      'Expected factory "post" to require a unique slug.',
      "A second record is saved with slug: 'a-title'.",
    );
  });

  test('fails when fewer attributes are unique already', async () => {
    await fails(
      () => expect('user').toRequireUnique('email', 'name'),
      'Expected factory "user" to require a unique email and name.',
      /^A second record is refused even with another name: .*(email_address|Duplicate)/,
    );
  });

  test('fails under .not with the refusal', async () => {
    await fails(
      () => expect('note').not.toRequireUnique('code'),
      'Expected factory "note" not to require a unique code.',
      /^A second record with code: 'N\d' is refused: .*is in use/,
    );
  });

  test('refuses mistakes', async () => {
    await refuses(null, 'toRequireUnique', ['name'], /needs a factory.* received null/);
    await refuses('user', 'toRequireUnique', [['email']], 'needs the name of an attribute');
  });
});

describe('toRequireUnique under a default parent', () => {
  useDefault(givenOnce('user'));

  test('makes another parent to differ by', () =>
    expect('post').toRequireUnique('authorId', 'slug'));
});
