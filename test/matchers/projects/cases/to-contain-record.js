import { Account } from '../models.js';
import { fails, refuses } from './failure.js';

describe('toContainRecord', () => {
  const team = (id) => buildStubbed('account', { id, name: `T${id}` });

  test('passes for a copy of a row', async () => {
    const [, second] = await createPair('account');
    expect(await Account.findAll()).toContainRecord(second);
    expect([]).not.toContainRecord(second);
  });

  test('fails with the start of the array', async () => {
    const teams = Array.from({ length: 500 }, (_, index) => team(index + 1));
    await fails(
      () => expect(teams).toContainRecord(team(501)),
      "Expected an array of 500 records to contain Account { id: 501, name: 'T501' }.",
      ...Array(10).fill(/^holds Account/),
      '… and 490 more',
    );
    await fails(
      () => expect(teams).not.toContainRecord(team(2)),
      /not to contain/,
      'It is at index 1.',
    );
  });

  test('refuses mistakes', async () => {
    await refuses(team(1), 'toContainRecord', [team(1)], 'needs an array of records');
    await refuses([team(1), { id: 2 }], 'toContainRecord', [team(1)], 'a record at index 1');
    await refuses([], 'toContainRecord', [1], 'a record to look for');
  });
});
