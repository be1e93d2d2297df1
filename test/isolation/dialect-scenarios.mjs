// More of transaction-scenarios.mjs: ids, schema statements and each database's own features.
import { Deferrable } from 'sequelize';
import { outcome, sleep } from './stand.mjs';
import { only, onServers } from './transaction-scenarios.mjs';

const postgres = (program) => only(['postgres'], program);
const mysql = (program) => only(['mysql'], program);
const sqlite = (program) => only(['sqlite'], program);

export const dialectScenarios = {
  async 'ids after bulk inserts, given ids, deletes and upserts'({ User, sql }) {
    await User.bulkCreate([{ name: 'a' }, { name: 'b' }]);
    await User.create({ id: 10, name: 'c' });
    await (await User.create({ name: 'd' })).destroy();
    await sql("INSERT INTO users (name) VALUES ('e')");
    await User.upsert({ name: 'a', score: 3 });
    await User.create({ name: 'f' }, { fields: ['name'] });
    await User.create({ name: 'g' });
  },

  async 'text that looks like SQL stays text'({ Note, sql }) {
    await Note.create({ text: "'; COMMIT; --" });
    await Note.bulkCreate([{ text: "\\'; ROLLBACK; now() ? (1),(2)" }]);
    await sql("INSERT INTO notes (text) VALUES ('; BEGIN; /* now()') -- ; COMMIT");
    await Note.create({ text: 'last' });
  },

  async 'sync() on a schema that is up to date'({ sequelize, User }) {
    await User.create({ name: 'a' });
    await sequelize.sync();
    await sequelize.getQueryInterface().createTable('users', { id: 'INTEGER' });
    await sequelize.getQueryInterface().dropTable('nowhere');
    await sequelize.authenticate();
  },

  'sync({ force })': only(['sqlite', 'postgres'], async ({ sequelize, User, Post }) => {
    await Post.create({ userId: (await User.create({ name: 'a' })).id });
    await Post.drop();
    await User.sync({ force: true });
    await sequelize.sync();
    await User.create({ name: 'b' });
  }),

  async truncate({ User, Post }) {
    await Post.bulkCreate([{ title: 'a' }, { title: 'b' }]);
    await Post.truncate();
    await Post.create({ title: 'c' });
    await Post.truncate({ restartIdentity: true });
    await Post.create({ title: 'd' });
    return outcome(User.truncate());
  },

  'a deferred key is checked at each commit': only(
    ['sqlite', 'postgres'],
    async ({ sequelize, Link, Note }) => {
      const mended = async (transaction) => {
        await Link.create({ noteId: 7 }, { transaction });
        await Note.create({ id: 7 }, { transaction });
      };
      return [
        await outcome(Link.create({ noteId: 7 })),
        await outcome(sequelize.transaction(mended)),
      ];
    },
  ),

  'a deferred key that stays broken fails the commit': postgres(
    async ({ sequelize, Link, User }) => {
      const broken = async (transaction) => {
        await User.create({ name: 'a' }, { transaction });
        await Link.create({ noteId: 8 }, { transaction });
      };
      return [
        await outcome(sequelize.transaction(broken)),
        await outcome(User.create({ name: 'a' })),
      ];
    },
  ),

  'SET CONSTRAINTS ends with its transaction': postgres(async ({ sequelize, Link, Note }) => {
    const childFirst = (id) => async (transaction) => {
      await Link.create({ otherId: id }, { transaction });
      await Note.create({ id }, { transaction });
    };
    return [
      await outcome(sequelize.transaction({ deferrable: Deferrable.SET_DEFERRED }, childFirst(1))),
      await outcome(sequelize.transaction(childFirst(2))),
    ];
  }),

  'local settings end with their transaction': postgres(async ({ sequelize, sql, select }) => {
    const read = (transaction) =>
      select(
        `SELECT coalesce(current_setting('app.a', true), '') AS a, coalesce(current_setting('app.b', true), '') AS b,
          current_setting('statement_timeout') AS timeout`,
        { transaction },
      );
    const seen = await sequelize.transaction(async (transaction) => {
      await sql("SET LOCAL app.a = 'x'; SET LOCAL statement_timeout = '9s'", { transaction });
      await select('SELECT set_config($1, $2, true)', { bind: ['app.b', 'y'], transaction });
      return [await read(transaction), await read(), await read(transaction)];
    });
    await sql("SET LOCAL app.a = 'alone'");
    await select("SELECT set_config('app.b', 'alone', true)");
    return [seen, await read()];
  }),

  'cursors and ON COMMIT DROP tables end with their transaction': postgres(
    async ({ sequelize, sql }) => {
      const use = async (transaction) => {
        await sql('CREATE TEMP TABLE staging (n int) ON COMMIT DROP', { transaction });
        await sql('DECLARE walk CURSOR FOR SELECT 1 AS n', { transaction });
        return (await sql('FETCH walk', { transaction }))[0];
      };
      return [await sequelize.transaction(use), await sequelize.transaction(use)];
    },
  ),

  'now() moves on between transactions, and not inside one': postgres(
    async ({ sequelize, select, Note }) => {
      const now = async (transaction) =>
        (await select('SELECT now()', { transaction }))[0].now.getTime();
      await Note.create({});
      const first = await now();
      await sleep(5);
      const [second, third] = await sequelize.transaction(async (t) => [
        await now(t),
        await sleep(5).then(() => now(t)),
      ]);
      const [row] = await select(
        'SELECT CURRENT_TIMESTAMP, extract(epoch from now()) * 1000 AS epoch',
      );
      return [first < second, second === third, Object.keys(row), row.epoch > third];
    },
  ),

  'scripts, with and without their own transaction': postgres(async ({ sql }) => {
    const add = (name) => `INSERT INTO users (name) VALUES ('${name}')`;
    return [
      await outcome(sql(`${add('a')}; ${add('a')}`)),
      await outcome(sql(`BEGIN; ${add('b')}; COMMIT; BEGIN; ${add('c')}; ROLLBACK;`)),
      await sql('SELECT 1 AS n; SELECT 2 AS n').then(([rows]) => rows),
      await outcome(sql(`DO $$ BEGIN ${add('d')}; END $$`)),
    ];
  }),

  'a function that writes': postgres(async ({ sequelize, sql, select, User }) => {
    await sql(
      `CREATE OR REPLACE FUNCTION enrol(text) RETURNS void LANGUAGE sql AS 'INSERT INTO users (name) VALUES ($1)'`,
    );
    await select("SELECT enrol('a')");
    await outcome(User.create({ name: 'a' }));
    const transaction = await sequelize.transaction();
    await select("SELECT enrol('b')", { transaction });
    await transaction.rollback();
  }),

  'statements that PostgreSQL refuses in a transaction': postgres(async ({ sql }) => [
    await outcome(sql('CREATE INDEX CONCURRENTLY titles ON posts (title)')),
    await outcome(sql('DROP INDEX CONCURRENTLY titles')),
    await outcome(sql('VACUUM ANALYZE')),
  ]),

  'a read-only transaction refuses writes': onServers(async ({ sequelize, family, User }) => {
    const connection = await sequelize.connectionManager.getConnection();
    const options = { transaction: { connection } };
    await sequelize.query(
      family === 'mysql' ? 'START TRANSACTION READ ONLY' : 'BEGIN READ ONLY',
      options,
    );
    const seen = [await User.count(options), await outcome(User.create({ name: 'a' }, options))];
    await sequelize.query('ROLLBACK', options);
    sequelize.connectionManager.releaseConnection(connection);
    return [seen, await outcome(User.create({ name: 'a' }))];
  }),

  'LAST_INSERT_ID and user variables': mysql(({ sequelize, select, User }) =>
    sequelize.transaction(async (transaction) => {
      await sequelize.set({ who: 'me' }, { transaction });
      await User.create({ name: 'a' }, { transaction });
      const [row] = await select('SELECT LAST_INSERT_ID() AS id, @who AS who', { transaction });
      return [Number(row.id), row.who];
    }),
  ),

  'truncating with foreign key checks off': mysql(async ({ sequelize, sql, User, Post }) => {
    await Post.create({ userId: (await User.create({ name: 'a' })).id });
    await sql('SET FOREIGN_KEY_CHECKS = 0');
    await sequelize.truncate({ cascade: true });
    await sql('SET FOREIGN_KEY_CHECKS = 1');
    await User.create({ name: 'b' });
  }),

  'PRAGMA foreign_keys': sqlite(async ({ sql, User, Post }) => {
    await Post.create({ userId: (await User.create({ name: 'a' })).id });
    await sql('PRAGMA foreign_keys = OFF');
    const seen = [await sql('PRAGMA foreign_keys;')];
    await User.destroy({ where: {} });
    await Post.destroy({ where: {} });
    seen.push(await outcome(Post.create({ userId: 98 })));
    await sql('PRAGMA foreign_keys = ON');
    return [seen, await sql('PRAGMA foreign_keys;'), await outcome(Post.create({ userId: 99 }))];
  }),

  'PRAGMA defer_foreign_keys ends with its transaction': sqlite(
    async ({ sequelize, sql, User, Post }) => {
      await sequelize.transaction(async (transaction) => {
        await sql('PRAGMA defer_foreign_keys = ON', { transaction });
        await Post.create({ userId: 5 }, { transaction });
        await User.create({ id: 5 }, { transaction });
      });
      return outcome(Post.create({ userId: 6 }));
    },
  ),

  'statements that SQLite refuses in a transaction': sqlite(async ({ sql, User }) => {
    await User.create({ name: 'a' });
    const statements = ['VACUUM', 'PRAGMA synchronous = OFF', 'PRAGMA journal_mode = DELETE'];
    const seen = [];
    for (const text of [...statements, "INSERT OR ROLLBACK INTO users (name) VALUES ('a')"]) {
      seen.push(await outcome(sql(text)));
    }
    return seen;
  }),

  'a savepoint outside a transaction opens one': sqlite(async ({ sql, User }) => {
    for (const step of ['SAVEPOINT s', 'a', 'ROLLBACK TO s', 'b', 'RELEASE s']) {
      await (step.length === 1 ? User.create({ name: step }) : sql(step));
    }
    return outcome(sql('COMMIT'));
  }),
};
dialectScenarios['truncating with foreign key checks off'].needsOneConnection = true;
