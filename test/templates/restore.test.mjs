// Putting a copy back misses nothing, for a user with only the documented rights.
import { createRequire } from 'node:module';
import fc from 'fast-check';
import { DataTypes } from 'sequelize';
import { documentedAccount } from '../support/account.mjs';
import { preserve } from './preserve.mjs';
import { schemas } from './schemas.mjs';
import { built, lastingPlaces, onServer, select, serverPlaces, stage } from './stage.mjs';
import { watch } from './watched.mjs';
import { wholeDatabase } from './whole-database.mjs';

const SLOW = 300_000;
const DYNAMIC = `CREATE FUNCTION dynamic() RETURNS void LANGUAGE plpgsql
  AS $$ BEGIN EXECUTE 'INSERT INTO bla' || 'nk VALUES (1)'; END $$`;
const seed = Number(process.env.FACTORY_JEST_RANDOM_SEED ?? 14);
const numRuns = Number(process.env.FACTORY_JEST_RANDOM_RUNS ?? 6);

/** A test file on a copy of what `schema` makes. It has one connection, and its statements are noted. */
async function fileWith(
  place,
  schema,
  { hasTriggers = false, isAdministrator = false, ...options } = {},
) {
  const login = place.url && !isAdministrator ? await documentedAccount(place) : {};
  if (hasTriggers && place.dialect === 'mysql') {
    await onServer(place, `GRANT SUPER ON *.* TO ${login.username}`);
  }
  const { start, configured, made } = stage(place);
  const app = ({ open }) => open({ ...login, pool: { max: 1 }, ...options });
  const run = await start({ app, schema });
  const sequelize = watch(app(run.file()));
  await sequelize.copy.ready();
  return {
    sequelize,
    copy: sequelize.copy,
    made,
    whole: () => wholeDatabase(sequelize, configured.options),
  };
}

async function send(sequelize, change) {
  for (const sql of [change].flat()) await sequelize.query(sql, { type: 'RAW' });
}

function sessionOf(sequelize) {
  const dialect = sequelize.getDialect();
  if (dialect === 'sqlite') return sequelize.connectionManager.getConnection({});
  return select(
    sequelize,
    `SELECT ${dialect === 'postgres' ? 'pg_backend_pid' : 'CONNECTION_ID'}() AS id`,
  );
}

describe.each(lastingPlaces)('on $label', (place) => {
  const { schema, rows, additions, others } = schemas[place.dialect];
  const open = (options) =>
    fileWith(place, (sequelize) => send(sequelize, schema), { hasTriggers: true, ...options });

  test(
    'each kind of change is undone, and only the drastic ones close connections',
    async () => {
      const { sequelize, copy, whole } = await open();
      const before = await whole();
      for (const change of [...rows, ...additions, ...others]) {
        const restore = await preserve(copy);
        const session = await sessionOf(sequelize);
        await send(sequelize, change);
        expect(await whole(), `after ${change}`).not.toEqual(before);
        await restore();
        expect(await whole(), `after undoing ${change}`).toEqual(before);
        if (others.includes(change)) continue;
        const later = await sessionOf(sequelize);
        expect(place.url ? later[0].id === session[0].id : later === session, `${change}`).toBe(
          true,
        );
      }
    },
    SLOW,
  );

  test(
    'random changes in nested scopes are undone, seen or unseen',
    async () => {
      // A superuser's rows go back with foreign keys off, so one of the servers tries that way.
      const { sequelize, copy, whole } = await open({
        isAdministrator: place.name === 'newest postgres',
      });
      const change = fc.oneof(
        { weight: 8, arbitrary: fc.constantFrom(...rows) },
        { weight: 1, arbitrary: fc.constantFrom(...additions, ...others) },
      );
      const scopeOf = (step) =>
        fc.record({
          isSeen: fc.boolean(),
          isSudden: fc.boolean(),
          steps: fc.array(step, { minLength: 1, maxLength: 4 }),
        });
      const scope = scopeOf(fc.oneof(change, scopeOf(fc.oneof(change, scopeOf(change)))));

      async function play({ isSeen, isSudden, steps }) {
        const before = await whole();
        const restore =
          (isSudden && copy.snapshots.known && copy.snapshots.preserveNow(copy.snapshots.known)) ||
          (await preserve(copy));
        for (const step of steps) {
          if (step.steps) await play(step);
          else {
            if (!isSeen) copy.changes.noteUnseen();
            // An earlier step may have taken away what this one needs.
            await send(sequelize, step).catch(() => send(sequelize, 'ROLLBACK').catch(() => {}));
          }
        }
        await restore();
        expect(await whole()).toEqual(before);
      }
      await fc.assert(fc.asyncProperty(scope, play), { seed, numRuns, endOnFailure: true });
    },
    SLOW,
  );

  test('a schema that is dropped and made again gets its seeds back, on the same connection', async () => {
    const define = (sequelize) => {
      const kind = DataTypes.ENUM('a', 'b');
      const Owner = sequelize.define('owner', {
        kind,
        email: { type: DataTypes.STRING, unique: true },
      });
      sequelize.define('pet', {}).belongsTo(Owner);
      return sequelize;
    };
    const { sequelize, copy, whole } = await fileWith(place, async (sequelize) => {
      const { owner, pet } = (await define(sequelize).sync()).models;
      await pet.create({ ownerId: (await owner.create({ kind: 'b' })).id });
    });
    const [before, session] = [await whole(), await sessionOf(define(sequelize))];
    const restore = await preserve(copy);
    await sequelize.sync({ force: true });
    await sequelize.models.owner.create({ kind: 'a' });
    await restore();
    expect(await whole()).toEqual(before);
    if (place.url) expect(await sessionOf(sequelize)).toEqual(session);
  });
});

test('on sqlite, a database in WAL mode can leave it and gets it back', async () => {
  const { sequelize, copy, whole } = await fileWith(lastingPlaces[0], (sequelize) =>
    send(sequelize, ['PRAGMA journal_mode = WAL', 'CREATE TABLE t (n INT)']),
  );
  const before = await whole();
  for (const change of ['INSERT INTO t VALUES (1)', 'PRAGMA journal_mode = DELETE']) {
    const restore = await preserve(copy);
    await send(sequelize, change);
    expect(await whole()).not.toEqual(before);
    await restore();
    expect(await whole()).toEqual(before);
  }
});

describe.each(serverPlaces)('on $label', (place) => {
  const onPostgres = place.dialect === 'postgres';
  test('only written tables are read, and a later file does not describe the template again', async () => {
    const schema = (sequelize) =>
      send(sequelize, [
        'CREATE TABLE written (n INT)',
        'CREATE TABLE bystander (n INT)',
        'INSERT INTO bystander VALUES (1)',
      ]);
    const run = await stage(place).start({ app: ({ open }) => open(), schema });
    let sent;
    for (let turn = 0; turn < 2; turn++) {
      const file = run.file();
      const sequelize = watch(file.open());
      const { AdminConnection } = createRequire(import.meta.url)(
        `${built}/database/drivers/admin-connection`,
      );
      await sequelize.copy.ready();
      const query = vi.spyOn(AdminConnection.prototype, 'query');
      const restore = await preserve(sequelize.copy);
      await send(sequelize, 'INSERT INTO written VALUES (1)');
      await restore();
      sent = query.mock.calls.map(([sql]) => sql);
      await file.end();
    }
    expect(sent.join()).toContain('written');
    expect(sent.join()).not.toContain('bystander');
  });

  test('undoing costs what was written', async () => {
    const values = Array.from({ length: 600 }, (_, n) => `(${n}, 'seed ${n}.')`);
    const { sequelize, copy } = await fileWith(place, (sequelize) =>
      send(sequelize, [
        'CREATE TABLE large (id INT PRIMARY KEY, name VARCHAR(20))',
        'CREATE TABLE blank (n INT)',
        'CREATE TABLE untouched (n INT)',
        `INSERT INTO large VALUES ${values}`,
        ...(onPostgres
          ? [DYNAMIC, ...Array.from({ length: 12 }, (_, n) => `CREATE TABLE t${n} ()`)]
          : []),
      ]),
    );
    const { AdminConnection } = createRequire(import.meta.url)(
      `${built}/database/drivers/admin-connection`,
    );
    const query = vi.spyOn(AdminConnection.prototype, 'query');
    async function sentToUndo(change) {
      const restore = await preserve(copy);
      await send(sequelize, change);
      query.mockClear();
      await restore();
      return query.mock.calls.map(([sql]) => sql);
    }
    await sentToUndo('INSERT INTO blank VALUES (1)');
    expect(await sentToUndo('SELECT * FROM large')).toEqual([]);

    const restoreBlock = await preserve(copy);
    await send(sequelize, "UPDATE large SET name = 'block' WHERE id = 1");
    const changes = ['UPDATE large SET name = NULL WHERE id < 3', 'DELETE FROM large WHERE id = 3'];
    const mending = (await sentToUndo(changes)).join();
    const first = () => select(sequelize, 'SELECT name FROM large WHERE id < 4 ORDER BY id');
    expect((await first()).map(({ name }) => name)).toEqual([
      'seed 0.',
      'block',
      'seed 2.',
      'seed 3.',
    ]);
    await restoreBlock();
    expect((await first())[1].name).toBe('seed 1.');
    expect(mending).not.toMatch(/seed 4\.|TRUNCATE|DELETE FROM `large`|CREATE DATABASE/);
    if (!onPostgres) return;

    const adding = ['INSERT INTO blank VALUES (1)', "INSERT INTO large VALUES (-1, 'new')"];
    expect(await sentToUndo(adding)).toHaveLength(1);
    await sentToUndo('SELECT dynamic()');
    const counting = (await sentToUndo('SELECT dynamic()')).join();
    expect(counting).toContain('DELETE FROM ONLY public.blank');
    expect(counting).not.toMatch(/public.(?:untouched|large)|factory_jest_stamp/);

    const restoreUnseen = await preserve(copy);
    await send(sequelize, 'SELECT dynamic()');
    copy.changes.noteUnseen();
    query.mockClear();
    await restoreUnseen();
    const looking = query.mock.calls.join();
    expect(looking).toContain('DELETE FROM ONLY public.blank');
    expect(looking).not.toMatch(/FROM ONLY public.untouched|pg_get_indexdef/);
  });

  describe.runIf(onPostgres)("the server's counts hide no write", () => {
    async function undoesEachTime(write, options) {
      const file = await fileWith(
        place,
        (sequelize) => send(sequelize, ['CREATE TABLE blank (n INT)', DYNAMIC]),
        options,
      );
      for (let turn = 0; turn < 3; turn++) {
        const restore = await preserve(file.copy);
        await write(file, turn);
        await restore();
        expect(await select(file.sequelize, 'TABLE blank')).toEqual([]);
      }
    }

    test('when they are reset, and reach the same number again', () =>
      undoesEachTime(
        async ({ sequelize, copy }, turn) => {
          if (turn === 0) return send(sequelize, 'SELECT dynamic()');
          // Once our session has ended, it holds no count of its own delete.
          await copy.snapshots.close();
          const reset = "SELECT pg_stat_reset_single_table_counters('blank'::regclass)";
          await send(sequelize, [reset, `SELECT dynamic() FROM generate_series(1, ${2 ** turn})`]);
        },
        { isAdministrator: true },
      ));

    test('of any connection of a pool', () =>
      undoesEachTime(
        ({ sequelize }) =>
          Promise.all([0, 1, 2].map(() => send(sequelize, 'SELECT pg_sleep(0.02), dynamic()'))),
        { pool: { max: 3 } },
      ));

    test('of a session that cannot be asked for them', async () => {
      let stranger;
      await undoesEachTime(async ({ sequelize, copy }) => {
        const { connectionManager: manager, config } = sequelize;
        stranger ??= await manager.connect({ ...config, database: copy.name() });
        await send(sequelize, 'SELECT dynamic() WHERE false');
        await stranger.query('SELECT dynamic()');
      });
      await stranger.end();
    });
  });

  test.runIf(onPostgres)('a block that refreshes views makes a clone only if it must', async () => {
    const { sequelize, copy, made, whole } = await fileWith(place, (sequelize) =>
      send(sequelize, [
        'CREATE TABLE t (n INT)',
        // The view above is older than the one beneath it.
        'CREATE VIEW middle AS TABLE t',
        'CREATE MATERIALIZED VIEW above AS TABLE middle',
        'CREATE MATERIALIZED VIEW beneath AS TABLE t',
        'CREATE OR REPLACE VIEW middle AS TABLE beneath',
        'CREATE VIEW today AS SELECT n, CURRENT_DATE AS day FROM t',
        'CREATE MATERIALIZED VIEW dated AS TABLE today',
      ]),
    );
    const refresh = ['beneath', 'above'].map((view) => `REFRESH MATERIALIZED VIEW ${view}`);
    async function clonesOfBlock(hook) {
      const restoreBlock = await preserve(copy);
      await send(sequelize, ['INSERT INTO t VALUES (1)', ...hook]);
      const before = await whole();
      for (const change of ['UPDATE t SET n = 2', 'ALTER TABLE t ADD m INT DEFAULT 1']) {
        const restore = await preserve(copy);
        await send(sequelize, [change, 'INSERT INTO t VALUES (3)', ...refresh]);
        await restore();
        expect(await whole()).toEqual(before);
      }
      await restoreBlock();
      return (await made()).copies.length;
    }
    const usual = await clonesOfBlock([]);
    expect(await clonesOfBlock(refresh)).toBe(usual);
    expect(await clonesOfBlock(['REFRESH MATERIALIZED VIEW dated'])).toBe(usual + 1);
  });

  test.runIf(onPostgres)(
    'a view that a block refreshed comes back stale, and no clones pile up',
    async () => {
      const { sequelize, copy, made } = await fileWith(place, (sequelize) =>
        send(sequelize, ['CREATE TABLE t (n INT)', 'CREATE MATERIALIZED VIEW v AS TABLE t']),
      );
      const databases = [];
      for (const n of [1, 2]) {
        const restoreBlock = await preserve(copy);
        await send(sequelize, [
          `INSERT INTO t VALUES (${n})`,
          'REFRESH MATERIALIZED VIEW v',
          'UPDATE t SET n = 0',
        ]);
        const restore = await preserve(copy);
        await send(sequelize, 'REFRESH MATERIALIZED VIEW v');
        await restore();
        expect(await select(sequelize, 'SELECT t.n AS t, v.n AS v FROM t, v')).toEqual([
          { t: 0, v: n },
        ]);
        await restoreBlock();
        expect(await select(sequelize, 'TABLE v')).toEqual([]);
        databases.push((await made()).copies.length);
      }
      expect(databases[1]).toBe(databases[0]);
    },
  );

  test('a test may drop everything at once', async () => {
    const { sequelize, copy, whole } = await fileWith(place, (sequelize) =>
      send(sequelize, ['CREATE TABLE t (n INT)', 'INSERT INTO t VALUES (1)']),
    );
    const before = await whole();
    const restore = await preserve(copy);
    await send(
      sequelize,
      onPostgres ? 'DROP SCHEMA public CASCADE' : `DROP DATABASE ${copy.name()}`,
    );
    await restore();
    expect(await whole()).toEqual(before);
    expect(await select(sequelize, 'SELECT n FROM t')).toEqual([{ n: 1 }]);
  });

  test.skipIf(place.dialect === 'mysql')(
    'a sequence that hands out cached values goes back',
    async () => {
      const { sequelize, copy } = await fileWith(place, (sequelize) =>
        send(sequelize, `CREATE SEQUENCE s CACHE 20`),
      );
      const next = async () =>
        Number((await select(sequelize, `SELECT nextval(${onPostgres ? "'s'" : 's'}) AS n`))[0].n);
      const restoreBlock = await preserve(copy);
      expect(await next()).toBe(1);
      const drawn = [];
      for (let turn = 0; turn < 3; turn++) {
        const restore = await preserve(copy);
        drawn.push(await next());
        await restore();
      }
      expect(drawn).toEqual([drawn[0], drawn[0], drawn[0]]);
      await restoreBlock();
      expect(await next()).toBe(1);
    },
  );

  const sleep = onPostgres ? 'pg_sleep(60) IS NOT NULL' : 'SLEEP(60) = 0';

  test(
    'a running statement, an open transaction and killed sessions are survived',
    async () => {
      const { sequelize, copy, whole } = await fileWith(
        place,
        (sequelize) => send(sequelize, ['CREATE TABLE t (n INT)', 'INSERT INTO t VALUES (1)']),
        { pool: { max: 3 }, retry: { max: 0 } },
      );
      const restoreBlock = await preserve(copy);
      await send(sequelize, 'INSERT INTO t VALUES (2)');
      const before = await whole();
      const sessions = (condition) =>
        onServer(
          place,
          onPostgres
            ? `SELECT pid AS id FROM pg_stat_activity WHERE datname = '${copy.name()}' AND query LIKE '${condition}'`
            : `SELECT id AS id FROM information_schema.processlist WHERE db = '${copy.name()}' AND COALESCE(info, '') LIKE '${condition}'`,
        );
      const endings = {
        async running() {
          send(sequelize, `INSERT INTO t SELECT 4 WHERE ${sleep}`).catch(() => {});
          await vi.waitFor(
            async () => expect(await sessions('INSERT%(60)%')).toHaveLength(1),
            20_000,
          );
        },
        async killed() {
          for (const { id } of await sessions('%')) {
            await onServer(place, onPostgres ? `SELECT pg_terminate_backend(${id})` : `KILL ${id}`);
          }
        },
        open: async () =>
          sequelize.query('DELETE FROM t', { transaction: await sequelize.transaction() }),
      };
      for (const [name, end] of Object.entries(endings)) {
        const restore = await preserve(copy);
        await send(sequelize, 'UPDATE t SET n = 3');
        await end();
        await restore();
        expect(await whole(), name).toEqual(before);
      }
      await restoreBlock();
      expect(await select(sequelize, 'SELECT n FROM t')).toEqual([{ n: 1 }]);
    },
    SLOW,
  );

  test('a transaction that began before a snapshot and commits after it is undone', async () => {
    const { sequelize, copy } = await fileWith(
      place,
      (sequelize) => send(sequelize, ['CREATE TABLE t (n INT)', 'INSERT INTO t VALUES (1)']),
      { pool: { max: 2 } },
    );
    const restoreBlock = await preserve(copy);
    const transaction = await sequelize.transaction();
    await sequelize.query('UPDATE t SET n = 2', { transaction });
    const restore = await preserve(copy);
    await transaction.commit();
    await restore();
    expect(await select(sequelize, 'SELECT n FROM t')).toEqual([{ n: 1 }]);
    await restoreBlock();
  });
});
