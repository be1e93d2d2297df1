import { Account } from '../models.js';
import { fails, refuses } from './failure.js';

describe('toMatchRecords', () => {
  const teams = (...ids) => ids.map((id) => buildStubbed('account', { id, name: `T${id}` }));

  test('passes in any order', async () => {
    const accounts = await createList('account', 3);
    expect(await Account.findAll({ order: [['id', 'DESC']] })).toMatchRecords(accounts);
    expect([]).toMatchRecords([]);
  });

  test('counts duplicates', () => {
    expect(teams(1, 2, 1)).toMatchRecords(teams(1, 1, 2));
    expect(teams(1, 2, 1)).not.toMatchRecords(teams(1, 2, 2));
    expect(teams(1, 1)).not.toMatchRecords(teams(1));
  });

  test('fails with what is missing and extra', async () => {
    await fails(
      () => expect(teams(1, 2)).toMatchRecords(teams(3, 1)),
      'Expected an array of 2 records to match the 2 given, in any order.',
      "missing Account { id: 3, name: 'T3' }",
      "extra   Account { id: 2, name: 'T2' }",
    );
    await fails(
      () => expect(teams(1)).not.toMatchRecords(teams(1)),
      /not to match/,
      /holds Account/,
    );
  });

  test('refuses mistakes', async () => {
    await refuses('all', 'toMatchRecords', [[]], 'needs an array of records as its subject');
    await refuses([], 'toMatchRecords', teams(1), 'an array of records to compare with');
  });
});
