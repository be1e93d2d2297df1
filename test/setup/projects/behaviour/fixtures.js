import { Rate, User } from '../models.js';

describe('fixtures', () => {
  test.each([1, 2])('are there for every test, and found afresh (%i)', async () => {
    const admin = await fixture('admin');
    expect(admin).toBeInstanceOf(User);
    expect(admin).toMatchObject({ role: 'admin', nickname: null });
    await admin.update({ nickname: 'boss' });
    admin.name = 'Unsaved';
    expect(await fixture('admin')).toMatchObject({ nickname: 'boss', name: 'User 1' });
  });

  test('may use one that is declared later, which is made once', async () => {
    expect((await fixture('welcome')).authorId).toBe((await fixture('admin')).id);
    expect(await User.count()).toBe(1);
  });

  test('leave the sequences where they stopped', async () => {
    expect(await create('user', 'admin')).toMatchObject({ name: 'User 2', login: 'admin2' });
  });

  test('are found behind a default scope', async () => {
    expect((await fixture('hiddenPost')).hidden).toBe(true);
  });

  test('may be lists and objects, of records with composite keys', async () => {
    const { rates, ...rest } = await fixture('money');
    expect(rates.map((rate) => rate instanceof Rate && rate.day.getUTCDate())).toEqual([1, 2]);
    expect(rest).toEqual({ since: new Date(0), base: 'EUR' });
  });

  test('say so when the row is deleted', async () => {
    await Rate.destroy({ where: {} });
    await expect(fixture('money')).rejects.toThrow('row of fixture "money" has been deleted');
  });
});
