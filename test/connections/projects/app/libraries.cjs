const { promisify } = require('node:util');
const databases = require('./models.cjs');

module.exports = function ({ PgBoss, session, connectPg, Database, knex, kysely }) {
  describe('better-sqlite3', () => {
    const { storage, Note, texts } = databases.find(({ dialect }) => dialect === 'sqlite');
    const db = new Database(storage);
    const select = db.prepare('SELECT text FROM notes ORDER BY id').pluck();
    const insert = db.prepare('INSERT INTO notes (text) VALUES (?)');
    const builder = new kysely.Kysely({ dialect: new kysely.SqliteDialect({ database: db }) });
    const connection = { filename: storage };
    const other = knex({ client: 'better-sqlite3', connection, useNullAsDefault: true });
    afterAll(() => other.destroy());

    test.each([1, 2])('shares the rows of test %i, also under Kysely and Knex', async () => {
      await Note.create({ text: 'Sequelize' });
      db.transaction(() => insert.run('bare'))();
      await builder.insertInto('notes').values({ text: 'Kysely' }).execute();
      await other('notes').insert({ text: 'Knex' });
      expect(select.all()).toEqual(['Sequelize', 'bare', 'Kysely', 'Knex']);
      expect([...select.iterate()]).toEqual(await texts());
    });

    test('is told what to do about a missing table', () => {
      expect(() => db.prepare('SELECT * FROM absent')).toThrow(/absent[^]*in a migration/);
    });
  });

  const postgres = databases.find(({ dialect }) => dialect === 'postgres');
  if (!postgres) return;
  const { url, sequelize } = postgres;
  const count = async (table) => (await sequelize.query(`SELECT FROM ${table}`))[1].rowCount;

  describe('connect-pg-simple, whose table the seed step had it make', () => {
    const Store = connectPg(session);
    const store = new Store({ conString: url, tableName: 'logins', pruneSessionInterval: false });
    afterAll(() => store.close());

    test.each([1, 2])('keeps a session for test %i alone', async (number) => {
      await promisify(store.set).call(store, `sid${number}`, { cookie: {}, number });
      expect(await count('logins')).toBe(1);
      await sequelize.query('DELETE FROM logins');
      expect(await promisify(store.get).call(store, `sid${number}`)).toBeUndefined();
      await promisify(store.set).call(store, 'left', { cookie: {} });
    });
  });

  describe('pg-boss, which installs its schema and polls', () => {
    const boss = new PgBoss(url);
    let deliver;
    beforeAll(async () => {
      await boss.start();
      for (const name of ['idle', 'mail']) await boss.createQueue(name);
      await boss.work('mail', { pollingIntervalSeconds: 0.5 }, async ([job]) => deliver(job.data));
    });
    afterAll(() => boss.stop({ graceful: false }));

    test.each([1, 2])('runs the job of test %i', async (number) => {
      await boss.send('idle', {});
      expect(await count("pgboss.job WHERE name = 'idle'")).toBe(1);
      const delivered = new Promise((resolve) => (deliver = resolve));
      await boss.send('mail', { number });
      expect(await delivered).toEqual({ number });
    });
  });
};
