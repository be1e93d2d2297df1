// What src/orm/sequelize/connection/pool-internals.ts assumes of Sequelize.
import { installRouter, realPoolOf } from '../../src/orm/sequelize/connection/pool-internals';
import { places, useStand } from './stand.mjs';

describe.each(places.slice(1))('Sequelize on $label', (place) => {
  const stand = useStand(place, 'configured');

  test('takes every connection from its manager, and runs every statement through its Query', async () => {
    const { sequelize, User } = stand.database.open();
    await sequelize.authenticate();
    const pool = realPoolOf(sequelize);
    const seen = [];
    installRouter(sequelize, {
      acquire: (options) => (
        seen.push(['acquire', options?.uuid, pool.purposeOf(options)]),
        pool.acquire(options)
      ),
      release: (connection) => (seen.push(['release']), pool.release(connection)),
      run: (connection, sql, _values, send) => (seen.push([/\w+/.exec(sql)[0]]), send(connection)),
      close: pool.close,
    });
    await User.count();
    const id = await sequelize.transaction(async ({ id }) => id);
    const begin = place.family === 'sqlite' ? 'BEGIN' : 'START';
    expect(seen).toEqual([
      ['acquire', undefined, 'statement'],
      ['SELECT'],
      ['release'],
      ['acquire', id, 'transaction'],
      [begin],
      ['COMMIT'],
      ['release'],
    ]);
  });

  test('can tell a destroyed connection from a live one', async () => {
    const pool = realPoolOf(stand.database.open().sequelize);
    const connection = Object.assign(await pool.acquire({ uuid: 'a' }), { uuid: 'a' });
    expect(pool.isAlive(connection)).toBe(true);
    await pool.destroy(connection);
    await vi.waitFor(() => expect(pool.isAlive(connection)).toBe(false));
  });

  test('words the use of a closed instance as we do', async () => {
    const { sequelize } = stand.database.open();
    await sequelize.close();
    await expect(sequelize.authenticate()).rejects.toThrow(
      realPoolOf(sequelize).closedError().message,
    );
  });
});
