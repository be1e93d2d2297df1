import { Account, sequelize } from '../models.js';

describe('useRealTransactions', () => {
  useRealTransactions();
  const account = givenOnce('account', { name: 'Shared' });

  test.each([1, 2])('commits, and puts the database back after each test (%i)', async () => {
    expect((await account().reload()).name).toBe('Shared');
    await sequelize.transaction((transaction) =>
      account().update({ name: 'New' }, { transaction }),
    );
    // On MySQL this statement commits, so the rollback would refuse it.
    await sequelize.query('CREATE TABLE made_by_a_test (id INTEGER)');
    expect(await Account.count({ where: { name: 'New' } })).toBe(1);
  });

  test('leaves matchers their own rollback', async () => {
    await expect(() => expect('post').toRequireUnique('author', 'slug')).not.toChangeCount(Account);
  });
});
