import { Account, sequelize } from '../models.js';
import { fails, refuses } from './failure.js';

describe('toMakeQueries', () => {
  test('counts none of the savepoints that the first statement of a test opens', async () => {
    await expect(() => Account.create({ name: 'A' })).toMakeQueries(1);
  });

  test('passes for a count or a limit', async () => {
    const two = () => Promise.all([Account.count(), sequelize.query('SELECT 1')]);
    await expect(two).toMakeQueries(2);
    await expect(two).toMakeQueries({ atMost: 2 });
    await expect(two).not.toMakeQueries({ atMost: 1 });
    await expect(two).not.toMakeQueries(3);
    await expect(() => build('comment')).toMakeQueries(0);
  });

  test("counts the application's own BEGIN and COMMIT", async () => {
    const work = () => sequelize.transaction((transaction) => Account.count({ transaction }));
    await expect(work).toMakeQueries(3);
  });

  test('fails with the statements', async () => {
    await fails(
      () =>
        expect(() => Account.findAll().then(() => sequelize.query('SELECT\n  1'))).toMakeQueries(1),
      'Expected the function to make 1 query.',
      'It made 2:',
      /^1\. SELECT .*FROM .Accounts./,
      '2. SELECT 1',
    );
    await fails(
      () => expect(() => {}).not.toMakeQueries({ atMost: 2 }),
      'Expected the function not to make at most 2 queries.',
      'It made none.',
    );
  });

  test('refuses mistakes', async () => {
    await refuses(Account, 'toMakeQueries', [1], /a function to run.* the model Account/);
    await refuses(() => {}, 'toMakeQueries', [], 'a whole number from 0');
    await refuses(() => {}, 'toMakeQueries', [{ atLeast: 1 }], 'no option "atLeast"');
  });
});
