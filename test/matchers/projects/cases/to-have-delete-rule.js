import { fails, leavesNoRows, refuses } from './failure.js';

describe('toHaveDeleteRule', () => {
  leavesNoRows();

  test('passes for each rule, with a paranoid or an optional parent too', async () => {
    await expect('comment').toHaveDeleteRule('post', 'cascade');
    await expect('post').toHaveDeleteRule('editor', 'setNull');
    await expect('post').toHaveDeleteRule('author', 'restrict');
    await expect('post').not.toHaveDeleteRule('author', 'cascade');
  });

  test("counts what the model's hooks do", () =>
    expect('note').toHaveDeleteRule('account', 'cascade'));

  test('fails with what happened', async () => {
    await fails(
      () => expect('note').toHaveDeleteRule('user', 'setNull'),
      'Expected factory "note" to have the delete rule \'setNull\' for user.',
      'Deleting the User leaves the Note pointing at a row that is gone.',
    );
    await fails(
      () => expect('user').not.toHaveDeleteRule('account', 'cascade'),
      'Expected factory "user" not to have the delete rule \'cascade\' for account.',
      "Deleting the Account deletes the User ('cascade').",
    );
  });

  test('refuses mistakes', async () => {
    await refuses({}, 'toHaveDeleteRule', ['post', 'cascade'], 'needs a factory');
    await refuses('comment', 'toHaveDeleteRule', ['post', 'SET NULL'], /'setNull' or 'restrict'/);
    await refuses('comment', 'toHaveDeleteRule', ['pots', 'cascade'], 'Did you mean "post"?');
    await refuses('user', 'toHaveDeleteRule', ['posts', 'restrict'], 'Ask the factory of Post');
  });
});

describe('toHaveDeleteRule under a default parent that something else holds on to', () => {
  const account = givenOnce('account');
  useDefault(account);
  givenOnce('post');

  test("does not take that for this record's rule", async () => {
    await expect('user').toHaveDeleteRule('account', 'cascade');
    await expect(account()).toBePersisted();
  });
});
