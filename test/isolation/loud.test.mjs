import { Transaction } from 'sequelize';
import { FactoryError } from '../../src/support/factory-error';
import { outcome, passing, places, useStand, within } from './stand.mjs';

const { REPEATABLE_READ, SERIALIZABLE } = Transaction.ISOLATION_LEVELS;
const servers = ['postgres', 'mysql', 'mariadb'];
const mysql = ['mysql', 'mariadb'];

/** Each is `[title, where, message, program]`. The application swallows what it can. */
const cases = [
  [
    'a rollback that would take another write with it',
    ['sqlite in memory', ...servers],
    /took the write with it[^]*INSERT INTO .notes/,
    ({ sequelize, User, Note }) =>
      sequelize.transaction(async (transaction) => {
        await User.create({ name: 'a' }, { transaction });
        await Note.create({ text: 'audit' });
        throw new Error('undo');
      }),
  ],
  [
    'the commit of a transaction whose write another’s rollback took',
    ['sqlite in memory', 'postgres'],
    /took the write with it/,
    async ({ sequelize, User, Note }) => {
      const [one, two] = [await sequelize.transaction(), await sequelize.transaction()];
      await User.create({ name: 'a' }, { transaction: one });
      await Note.create({}, { transaction: two });
      await one.rollback();
      await two.commit();
    },
  ],
  [
    'a write outside a transaction that needs its uncommitted row',
    ['sqlite in memory', ...servers],
    /depends on rows that another transaction has not committed/,
    ({ sequelize, User, Post }) =>
      sequelize.transaction(async (transaction) => {
        const { id } = await User.create({ name: 'a' }, { transaction });
        await Post.create({ userId: id });
      }),
  ],
  [
    'a write that waits for its own transaction’s lock',
    ['sqlite', 'postgres', 'mysql'],
    /needs a lock that another open transaction holds/,
    async ({ sequelize, User }) => {
      const user = await User.create({ name: 'a' });
      await sequelize.transaction(async (transaction) => {
        await user.update({ score: 1 }, { transaction });
        await user.update({ score: 2 });
      });
    },
  ],
  [
    'a lock that is only tried',
    ['postgres'],
    /needs a lock/,
    ({ sequelize, select }) =>
      sequelize.transaction(async (transaction) => {
        await select('SELECT pg_advisory_xact_lock(7)', { transaction });
        await select('SELECT pg_try_advisory_xact_lock(7)');
      }),
  ],
  ...[REPEATABLE_READ, SERIALIZABLE].map((isolationLevel) => [
    `a lost update under ${isolationLevel}`,
    ['postgres'],
    /serialization failure/,
    async ({ sequelize, User }) => {
      const user = await User.create({ name: 'a' });
      await sequelize.transaction({ isolationLevel }, async (transaction) => {
        await User.count({ transaction });
        await user.update({ score: 1 });
        await user.update({ score: 2 }, { transaction });
      });
    },
  ]),
  [
    'a read outside a transaction whose writes do not repeat',
    ['sqlite', 'postgres', 'mariadb'],
    /undone and made again/,
    ({ sequelize, User }) =>
      sequelize.transaction(async (transaction) => {
        await User.create({ name: sequelize.random() }, { transaction });
        await User.count();
      }),
  ],
  [
    'DDL',
    mysql,
    /this statement commits[^]*ALTER TABLE/,
    ({ sql }) => sql('/* why */ ALTER TABLE notes ADD n INT'),
  ],
  [
    'sync({ force })',
    mysql,
    /this statement commits[^]*DROP TABLE/,
    ({ sequelize }) => sequelize.sync({ force: true }),
  ],
  [
    'DDL in a string',
    mysql,
    /this statement commits/,
    ({ sql }) => sql("PREPARE hidden FROM 'DROP TABLE links'").then(() => sql('EXECUTE hidden')),
  ],
  ['LOCK TABLES', mysql, /this statement commits/, ({ sql }) => sql('LOCK TABLES notes WRITE')],
  [
    'an update that counts uncommitted rows',
    ['sqlite in memory', ...servers],
    /depends on rows that another transaction has not committed/,
    ({ sequelize, sql, Note }) =>
      sequelize.transaction(async (transaction) => {
        await Note.create({}, { transaction });
        await sql('UPDATE users SET score = 1 + (SELECT count(*) FROM notes)');
      }),
  ],
  [
    'two transactions with their own values of a setting',
    servers,
    /different values of one setting/,
    async ({ sequelize, sql, family }) => {
      const both = [await sequelize.transaction(), await sequelize.transaction()];
      for (const [n, transaction] of both.entries()) {
        await sql(family === 'mysql' ? `SET @n = ${n}` : `SET LOCAL app.n = ${n}`, { transaction });
      }
      await outcome(sql('SELECT 1', { transaction: both[0] }));
      for (const transaction of both.reverse()) await transaction.rollback();
    },
  ],
  [
    'a full-text search of the test’s rows',
    mysql,
    /full-text search finds committed rows only/,
    ({ select }) => select("SELECT * FROM users WHERE MATCH (name) AGAINST ('first')"),
  ],
  ['LISTEN', ['postgres'], /delivered only by a commit/, ({ sql }) => sql('LISTEN news')],
  [
    'a COMMIT in a procedure',
    ['postgres'],
    /refuses this inside a transaction/,
    ({ sql }) => sql('DO $$ BEGIN COMMIT; END $$'),
  ],
  [
    'a cascade that PRAGMA foreign_keys = OFF should have stopped',
    ['sqlite'],
    /changed rows of "posts" too/,
    async ({ sql, User, Post }) => {
      await Post.create({ userId: (await User.create({ name: 'a' })).id });
      await sql('PRAGMA foreign_keys = OFF');
      await User.destroy({ where: { name: 'a' } });
      await Post.count();
    },
  ],
  [
    'a conflict clause that rolls everything back',
    ['sqlite'],
    /was lost/,
    ({ sequelize, sql }) =>
      sequelize.transaction((transaction) =>
        sql("INSERT OR ROLLBACK INTO users (name) VALUES ('first')", { transaction }),
      ),
  ],
];

describe.each(places)(
  'on $label, under the rollback alone, a test fails and names the way out for',
  (place) => {
    const stand = useStand(place);
    beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

    for (const [title, , message, program] of cases.filter(([, labels]) =>
      labels.includes(place.url ? place.dialect : place.label),
    )) {
      test(title, { timeout: 10_000 }, async () => {
        const { app, database } = stand;
        await passing('block', async () => {
          await app.User.create({ name: 'first' });
          const before = await app.rows();
          const { failures } = await within('test', () => outcome(program(app)));
          expect(failures).toHaveLength(1);
          expect(failures[0]).toBeInstanceOf(FactoryError);
          expect(failures[0].message).toMatch(message);
          expect(failures[0].message).toContain('useRealTransactions()');
          expect(await passing('test', app.rows)).toEqual(before);
        });
        expect(await database.plain.rows()).toEqual([[], [], [], []]);
      });
    }

    test.runIf(place.family === 'postgres')('a clock that stands still, in a warning', async () => {
      const insert = () => stand.app.sql("INSERT INTO events (name) VALUES ('a')");
      console.warn.mockClear();
      await passing('test', () => insert().then(insert));
      expect(console.warn.mock.calls).toEqual([
        [
          expect.stringMatching(
            /default of at in events sees a clock that stands still.*useRealTransactions/,
          ),
        ],
      ]);
    });
  },
);
