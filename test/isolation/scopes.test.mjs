import pg from 'pg';
import { onStatement } from '../../src/database/statements';
import { isolate } from '../../src/orm/sequelize/connection/isolate';
import { makeDatabase, outcome, passing, places, useStand } from './stand.mjs';

const settings = ['auto', 'configured'].flatMap((isolation) =>
  places.slice(isolation === 'auto' ? 0 : 1).map((place) => ({ ...place, isolation })),
);

describe.each(settings)('scopes on $label, $isolation', (place) => {
  const stand = useStand(place, place.isolation);
  const isCopy = place.isolation === 'auto';
  const add = async (name) => (await stand.app.User.create({ name })).id;
  const names = () => stand.app.names();
  afterEach(async () => expect(await stand.database.plain.names()).toEqual([]));

  // On the configured database no counter goes back.
  test.runIf(isCopy || !place.url)('nest, and each undoes its own rows and ids', async () => {
    await passing('block', async () => {
      expect(await add('outer')).toBe(1);
      await passing('block', async () => {
        expect(await add('inner')).toBe(2);
        for (const name of ['one', 'two']) {
          expect(await passing('test', async () => [await add(name), await names()])).toEqual([
            3,
            ['inner', name, 'outer'].sort(),
          ]);
        }
        expect(await add('afterAll')).toBe(3);
      });
      expect(await passing('test', async () => [await add('x'), await names()])).toEqual([
        2,
        ['outer', 'x'],
      ]);
    });
    expect(await passing('test', () => add('alone'))).toBe(1);
  });

  test.skipIf(isCopy)('one that sends nothing does not even connect', async () => {
    const { sequelize } = stand.database.open();
    const getConnection = vi.spyOn(sequelize.connectionManager, 'getConnection');
    isolate(sequelize, { ...stand.database.copy });
    await passing('block', () => passing('test', () => {}));
    expect(getConnection).not.toHaveBeenCalled();
    await passing('test', () => sequelize.authenticate());
    expect(getConnection).toHaveBeenCalledTimes(1);
  });

  test('a transaction of a block is used by its tests, each rolled back', async () => {
    const { sequelize, User } = stand.app;
    await passing('block', async () => {
      const transaction = await sequelize.transaction();
      await User.create({ name: 'block' }, { transaction });
      for (const name of ['one', 'two']) {
        await passing('test', async () => {
          await User.create({ name }, { transaction });
          expect(await stand.app.names({ transaction })).toEqual(['block', name]);
        });
      }
      await transaction.rollback();
      expect(await names()).toEqual([]);
    });
  });

  test.skipIf(isCopy && place.label === 'sqlite')(
    'ten simultaneous findOrCreate calls make one row, time after time',
    async () => {
      for (let round = 0; round < (place.inMemory ? 50 : 3); round += 1) {
        await passing('test', async () => {
          const calls = Array.from({ length: 10 }, () =>
            stand.app.User.findOrCreate({ where: { name: 'a' } }),
          );
          expect((await Promise.all(calls)).filter(([, created]) => created)).toHaveLength(1);
        });
      }
    },
  );

  test('a second instance, and one with replicas, share the rows', async () => {
    const { host, port, username, password, database } = stand.app.sequelize.config;
    const login = { host, port, username, password, database };
    const replication = place.url && { write: { ...login }, read: [{ ...login }] };
    const others = [stand.database.isolated(), stand.database.isolated({ replication })];
    await passing('test', async () => {
      for (const [index, other] of others.entries()) {
        await other.sequelize.transaction((transaction) =>
          other.User.create({ name: `${index}` }, { transaction }),
        );
      }
      for (const app of [stand.app, ...others]) expect(await app.names()).toEqual(['0', '1']);
    });
    expect(await passing('test', () => others[1].names())).toEqual([]);
  });

  test.runIf(place.url)('a second instance keeps its own time zone', async () => {
    const other = stand.database.isolated({ timezone: '+05:00' });
    const sql =
      place.family === 'mysql'
        ? 'SELECT FROM_UNIXTIME(86400) AS instant, HOUR(FROM_UNIXTIME(86400)) AS hour'
        : 'SELECT to_timestamp(86400) AS instant, extract(hour FROM to_timestamp(86400))::int AS hour';
    const read = async ({ select }) => {
      const [{ instant, hour }] = await select(sql);
      return [new Date(instant).getTime(), Number(hour)];
    };
    for (let round = 0; round < 2; round += 1) {
      const seen = await passing('test', async () => [
        await read(other),
        await read(stand.app),
        await read(other),
      ]);
      expect(seen).toEqual([5, 0, 5].map((hour) => [86_400_000, hour]));
    }
  });

  test('two databases are rolled back each on its own', async () => {
    const second = await makeDatabase({ ...place, inMemory: false });
    onTestFinished(second.drop);
    const other = second.isolated();
    await passing('test', async () => {
      await outcome(
        stand.app.sequelize.transaction(async (transaction) => {
          await stand.app.User.create({ name: 'here' }, { transaction });
          await other.User.create({ name: 'there' });
          throw new Error('undo');
        }),
      );
      expect([await names(), await other.names()]).toEqual([[], ['there']]);
    });
    expect(await passing('test', () => other.names())).toEqual([]);
  });

  test.runIf(isCopy)(
    'an application may wrap query and getConnection, and use the driver',
    async () => {
      const { sequelize, User, names } = stand.database.isolated();
      await passing('test', () => names());
      const manager = sequelize.connectionManager;
      const [query, getConnection] = [
        vi.spyOn(sequelize, 'query'),
        vi.spyOn(manager, 'getConnection'),
      ];
      await passing('test', async () => {
        await User.create({ name: 'model' });
        expect([query.mock.calls.length, getConnection.mock.calls.length]).toEqual([1, 1]);
        const connection = await manager.getConnection();
        const sql = "INSERT INTO users (name) VALUES ('driver')";
        if (place.family === 'sqlite') await new Promise((done) => connection.exec(sql, done));
        else await (connection.promise?.() ?? connection).query(sql);
        manager.releaseConnection(connection);
        expect(await names()).toEqual(['driver', 'model']);
      });
      expect(await passing('test', () => names())).toEqual([]);
    },
  );

  test.runIf(isCopy && place.url).each(['promise', 'callback', 'stream'])(
    'a test waits for a call of the driver that it left under way, with a %s',
    async (form) => {
      const manager = stand.app.sequelize.connectionManager;
      const isPg = place.family === 'postgres';
      const sql = `SELECT ${isPg ? 'pg_sleep' : 'SLEEP'}(0.1)`;
      const seen = [];
      await passing('test', async () => {
        const connection = await manager.getConnection();
        const done = (error) => (
          seen.push(error ?? 'ended'),
          manager.releaseConnection(connection)
        );
        const isPromised = form === 'promise' || place.dialect === 'mariadb';
        const driver = (form === 'promise' && connection.promise?.()) || connection;
        if (isPromised) void driver.query(sql).then(() => done(), done);
        else if (form === 'callback') driver.query(sql, done);
        else
          driver
            .query(isPg ? new pg.Query(sql) : sql)
            .on('error', done)
            .on('end', () => done());
      });
      expect(seen).toEqual(['ended']);
    },
  );

  test.runIf(isCopy && place.url)("tests may make a block's temporary table anew", async () => {
    const query = (sql) => stand.app.sequelize.query(sql, { type: 'RAW' });
    const fill = async () => {
      for (const name of ['scratch', 'spare']) {
        await query(`DROP TABLE IF EXISTS ${name}`);
        await query(`CREATE TEMPORARY TABLE ${name} (n int)`);
        await query(`INSERT INTO ${name} VALUES (1)`);
      }
      return (await query('SELECT n FROM scratch'))[0];
    };
    await passing('block', async () => {
      await fill();
      for (let n = 0; n < 2; n += 1) expect(await passing('test', fill)).toHaveLength(1);
      const reading = passing('test', () => query('SELECT n FROM spare').catch(() => {}));
      await expect(reading).rejects.toThrow('"spare" is gone');
    });
  });

  test('close() holds for its scope, and for no other instance', async () => {
    const closing = stand.database.isolated();
    await passing('test', async () => {
      await closing.User.create({ name: 'a' });
      await closing.sequelize.close();
      await expect(closing.names()).rejects.toThrow('after the connection manager was closed');
      expect(await names()).toEqual(['a']);
    });
    expect(await passing('test', () => closing.names())).toEqual([]);
  });

  test.runIf(place.url)('session state does not reach the next test', async () => {
    const { sql, select } = stand.app;
    const [change, read] =
      place.family === 'mysql'
        ? [
            'SET @who = 1, SESSION div_precision_increment = 9',
            'SELECT @who AS a, @@div_precision_increment AS b',
          ]
        : ["SET work_mem = '9MB'", 'SHOW work_mem'];
    const before = await passing('test', () => select(read));
    for (let round = 0; round < 2; round += 1) {
      await passing('test', async () => {
        await sql(change);
        await sql('CREATE TEMPORARY TABLE staging (n INT)');
        expect(await select(read)).not.toEqual(before);
      });
    }
    expect(await passing('test', () => select(read))).toEqual(before);
  });

  test('onStatement hears the application’s statements and none of ours', async () => {
    const heard = [];
    const { sequelize, User } = stand.database.isolated();
    const stop = onStatement(({ sql }) => heard.push(sql.split(/\W/)[0]));
    await passing('test', async () => {
      await User.findAll();
      await sequelize.transaction((transaction) => User.create({}, { transaction }));
      stop();
      await User.findAll();
    });
    expect(heard).toEqual([
      'SELECT',
      place.family === 'sqlite' ? 'BEGIN' : 'START',
      'INSERT',
      'COMMIT',
    ]);
  });
});

describe.each(places.filter(({ family }) => family === 'mysql'))(
  'forced ids on $label',
  (place) => {
    const stand = useStand(place);

    test('are not left over for a later row', () =>
      passing('test', async () => {
        const { sql, select, User, Note } = stand.app;
        await sql("INSERT INTO events (name) VALUES ('a')");
        await User.bulkCreate([{ name: 'a' }, { name: 'b' }]);
        await sql("INSERT INTO users (id, name) VALUES (7, 'draws no id')");
        await sql('DELETE FROM events');
        expect((await Note.findAll()).map(({ id }) => id)).toEqual([1]);
        expect(await select('SELECT id FROM users ORDER BY id')).toEqual([
          { id: 1 },
          { id: 2 },
          { id: 7 },
        ]);
      }));
  },
);
