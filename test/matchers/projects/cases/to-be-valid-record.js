import { fails, leavesNoRows, refuses } from './failure.js';

describe('toBeValidRecord', () => {
  leavesNoRows();

  test('passes with an attached unsaved parent, and for a stub', async () => {
    await expect(build('comment')).toBeValidRecord();
    await expect(buildStubbed('post')).toBeValidRecord();
    await expect(build('post', { author: null })).not.toBeValidRecord();
  });

  test('leaves the record as it is', async () => {
    const user = build('user', { email: 'ADA@example.com' });
    await expect(user).toBeValidRecord();
    expect(user.email).toBe('ADA@example.com');
  });

  test('fails with each value that is refused', async () => {
    await fails(
      () => expect(build('user', { email: 'none', role: 'admin', login: null })).toBeValidRecord(),
      'Expected an unsaved User to be valid.',
      /^(email: 'none' - Validation isEmail|adminsHaveLogins - An admin needs)/,
      /^(email: 'none' - Validation isEmail|adminsHaveLogins - An admin needs)/,
    );
    await fails(
      () => expect(build('user')).not.toBeValidRecord(),
      'Expected an unsaved User not to be valid.',
    );
  });

  test('refuses mistakes', async () => {
    await refuses(
      'user',
      'toBeValidRecord',
      [],
      "needs a record as its subject, but received 'user'",
    );
    await refuses(Promise.resolve(), 'toBeValidRecord', [], 'a promise. Await it first.');
  });
});
