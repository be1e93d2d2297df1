// What the application's own connections leave in their sessions and queues, and what they count as.
const { setTimeout: delay } = require('node:timers/promises');
const packages = Object.fromEntries(
  ['pg', 'mysql2', 'mariadb', 'sqlite3', 'knex', 'kysely'].map((name) => [name, require(name)]),
);
packages.Database = require('better-sqlite3');
const { optionsOf, waysTo } = require('./connect.cjs');
const databases = require('./models.cjs');

const sessions = {
  postgres: {
    set: (value) => `SELECT set_config('app.tenant', '${value}', false)`,
    get: "SELECT nullif(current_setting('app.tenant', true), '') AS value",
    lock: 'SELECT pg_try_advisory_lock(7) AS value',
  },
  mysql: {
    set: (value) => `SET @tenant = '${value}', SESSION div_precision_increment = 9`,
    get: 'SELECT IF(@@div_precision_increment = 9, CAST(@tenant AS CHAR), @tenant) AS value',
    lock: "SELECT GET_LOCK('nightly', 0) AS value",
  },
};
sessions.mariadb = sessions.mysql;

describe.each(databases)('$name', (database) => {
  const { dialect, url, sequelize, Note, texts } = database;
  const { set, get, lock } = sessions[dialect] ?? {};
  const ways = Object.entries(waysTo(database, packages)).filter(
    // mariadb's pool takes its connections in turn, so two queries share no session.
    ([title]) => !/mariadb pool|variables|alone|URI/.test(title),
  );

  describe.each(ways)('%s', (_title, open) => {
    const { query, end } = open(database);
    const valueOf = async (sql) => Object.values((await query(sql))[0])[0];
    afterAll(() => end());

    test.each(['a', 'b'])('test %s starts with a clean session', async (tenant) => {
      await query('CREATE TEMPORARY TABLE staged (n int)');
      if (url) {
        expect(await valueOf(get)).toBe(null);
        await query(set(tenant));
        expect(await valueOf(get)).toBe(tenant);
      } else {
        expect(await valueOf('PRAGMA recursive_triggers')).toBe(0);
        await query('PRAGMA recursive_triggers = ON');
      }
    });

    test('each execution counts once, and nothing else does', async () => {
      const threeQueries = async () => {
        for (let left = 3; left > 0; left--) await query('SELECT text FROM notes');
      };
      await expect(threeQueries).toMakeQueries(3);
    });
  });

  describe('a connection of a block', () => {
    let query, end;
    const valueOf = async (sql) => Object.values((await query(sql))[0])[0];
    const [setOuter, setInner, read, outer] = url
      ? [set('block'), set('test'), get, 'block']
      : ['PRAGMA cache_size = 77', 'PRAGMA cache_size = 88', 'PRAGMA cache_size', 77];
    beforeAll(async () => {
      ({ query, end } = ways[url ? 1 : 0][1](database));
      await query('CREATE TEMPORARY TABLE kept (n int)');
      await query('INSERT INTO kept VALUES (1)');
      await query(setOuter);
    });
    afterAll(() => end());

    test.each([1, 2])("test %i has the block's state, and not the last test's", async () => {
      expect(await valueOf(read)).toBe(outer);
      expect(await query('SELECT n FROM kept')).toEqual([{ n: 1 }]);
      await query('CREATE TEMPORARY TABLE staged (n int)');
      await query(setInner);
      if (!lock) return;
      const other = ways[0][1](database);
      const [{ value }] = await other.query(lock).finally(other.end);
      expect(Number(value)).toBe(1);
      while (!Number(await valueOf(lock))) await delay(5);
    });
  });

  describe('a temporary table of a block', () => {
    let connection;
    beforeAll(() =>
      (connection = ways[url ? 1 : 0][1](database)).query('CREATE TEMPORARY TABLE kept (n int)'),
    );
    afterAll(() => connection.end());
    test(`fails: a test writes to it on ${database.name}`, () =>
      connection.query('INSERT INTO kept VALUES (1)'));
  });

  if (!url) {
    const db = new (require('better-sqlite3'))(database.storage);
    db.pragma('cache_size = 77');
    test.each([1, 2])('better-sqlite3 is as it was for test %i, and is counted', async () => {
      expect(db.pragma('cache_size', { simple: true })).toBe(77);
      db.pragma('cache_size = 88');
      db.exec('CREATE TEMP TABLE staged (n int)');
      const select = db.prepare('SELECT * FROM staged');
      await expect(() => [select.get(), select.all()]).toMakeQueries(2);
    });
    return;
  }
  const createPool = () =>
    dialect === 'postgres'
      ? new packages.pg.Pool({ ...optionsOf(url), max: 2 })
      : packages.mysql2.createPool({ ...optionsOf(url), connectionLimit: 2 }).promise();

  describe('a pool that sets its connections up, and exits on an error', () => {
    const pool = createPool();
    const onError = jest.fn();
    pool.on('error', onError);
    pool.on(dialect === 'postgres' ? 'connect' : 'connection', (it) => it.query(set('pool')));
    afterAll(() => pool.end());

    test.each([1, 2, 3])("test %i has the pool's setting", async (number) => {
      if (number === 1) await pool.query(set('first'));
      const result = await pool.query(get);
      expect(result.rows ?? result[0]).toEqual([{ value: number === 1 ? 'first' : 'pool' }]);
      await pool.query(set('test'));
      expect(onError).not.toHaveBeenCalled();
    });
  });

  describe('statements that still wait in a pool', () => {
    const pool =
      dialect === 'mariadb'
        ? packages.mariadb.createPool({ ...optionsOf(url), connectionLimit: 2 })
        : createPool().on('error', () => {});
    const sleep = dialect === 'postgres' ? 'pg_sleep(0.2)' : 'SLEEP(0.2)';
    let outcomes;
    afterAll(() => pool.end());

    test('a test leaves them', async () => {
      await pool.query('SELECT 1');
      const insert = () =>
        pool.query(`INSERT INTO notes (text) SELECT 'late' FROM (SELECT ${sleep}) s`);
      outcomes = Promise.allSettled(Array.from({ length: 24 }, insert));
    });
    test('they are refused as its work', async () => {
      const { reason } = (await outcomes).at(-1);
      expect(reason.message).toMatch(/a test leaves them.*has ended/);
      expect(await texts()).toEqual([]);
    });
  });

  describe("a block's poller, whose transactions span the ends of tests", () => {
    const pool = createPool().on('error', () => {});
    let isPolling = true;
    let polling;
    async function poll() {
      const connection = await (pool.connect?.() ?? pool.getConnection());
      while (isPolling) {
        await connection.query('BEGIN');
        await connection.query("INSERT INTO notes (text) VALUES ('polled')");
        await delay(30);
        await connection.query('COMMIT');
        await delay(150);
      }
      connection.release();
    }
    beforeAll(() => void (polling = delay(20).then(poll)));
    afterAll(async () => ((isPolling = false), await polling, pool.end()));

    test.each([1, 2, 3])('goes on after test %i, whose rows are undone', async () => {
      expect(await texts()).not.toContain('own');
      await Note.create({ text: 'own' });
      await delay(160);
    });
  });

  if (dialect === 'postgres') return;
  describe('a connection that a test sends to another database', () => {
    const connection = packages.mysql2.createConnection(optionsOf(url)).promise();
    afterAll(() => connection.end());
    test.each([1, 2])('is back in the copy for test %i', async () => {
      expect((await connection.query('SELECT text FROM notes'))[0]).toEqual([]);
      await connection.query('USE information_schema');
    });
  });

  test("a named lock is one lock on Sequelize's connections and on others", async () => {
    const pool = createPool();
    await Note.count();
    expect(await sequelize.query("SELECT GET_LOCK('job', 0)", { plain: true })).toEqual({
      "GET_LOCK('job', 0)": 1,
    });
    const [rows] = await pool.execute('SELECT GET_LOCK(?, 0) AS got', ['job']);
    await pool.end();
    expect(rows).toEqual([{ got: 0 }]);
  });
});
