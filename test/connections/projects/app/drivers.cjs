const { connect, optionsOf, waysTo } = require('./connect.cjs');

const SELECT = 'SELECT text FROM notes ORDER BY id';
const textsOf = (rows) => rows.map(({ text }) => text);

/** Declares the tests. Every connection is opened before Sequelize is loaded, and lives for the file. */
module.exports = function (packages) {
  const opened = require('./databases.json').map((database) =>
    Object.entries(waysTo(database, packages)).map(([title, open]) => [title, open(database)]),
  );
  afterAll(() => Promise.all(opened.flat().map(([, { end }]) => end())));

  describe.each(require('./models.cjs').map((it, at) => ({ ...it, at })))('$name', (database) => {
    const { Note, texts, at } = database;

    describe.each(opened[at])('%s', (_title, { query }) => {
      test.each([1, 2])('shares the rows of test %i', async () => {
        await Note.create({ text: 'first' });
        await query("INSERT INTO notes (text) VALUES ('second')");
        await Note.create({ text: 'third' });
        expect(textsOf(await query(SELECT))).toEqual(['first', 'second', 'third']);
        expect(await texts()).toEqual(['first', 'second', 'third']);
      });

      test('is told what to do about a missing table', async () => {
        const error = await query('SELECT * FROM absent').catch((error) => error);
        expect(error.message).toMatch(/absent[^]*`schema` and `seed`[^]*in a migration/);
        expect(await query(SELECT)).toEqual([]);
      });
    });

    const [[, { query }]] = opened[at];

    describe('with rows of a block', () => {
      beforeAll(async () => {
        await query("INSERT INTO notes (text) VALUES ('outside')");
        await Note.create({ text: 'inside' });
      });
      test.each([1, 2])('test %i finds them alone', async () => {
        expect(textsOf(await query(SELECT))).toEqual(['outside', 'inside']);
        await query('DELETE FROM notes');
      });
    });

    describe('while the whole copy is cloned and replaced', () => {
      beforeAll(async () => {
        await query('CREATE TABLE early (n int)');
        if (database.dialect === 'postgres') await opened[at][1][1].query("SET work_mem = '5MB'");
      });
      test.each([1, 2])('every connection goes on in test %i', async () => {
        await query('ALTER TABLE notes ADD extra int');
        for (const [, other] of opened[at]) expect(await other.query(SELECT)).toEqual([]);
        if (database.dialect !== 'postgres') return;
        expect(await opened[at][1][1].query('SHOW work_mem')).toEqual([{ work_mem: '5MB' }]);
      });
    });

    test.each([1, 2])('a table that test %i makes is its own', async () => {
      await query('CREATE TABLE session (sid text)');
      expect(await query('SELECT * FROM session')).toEqual([]);
    });

    test.each([1, 2])('a transaction that test %i leaves open is rolled back', async () => {
      expect(await query(SELECT)).toEqual([]);
      await query('BEGIN');
      await query("INSERT INTO notes (text) VALUES ('unfinished')");
    });

    let release;
    let leftover;
    test('a test leaves work behind', () => {
      leftover = new Promise((resolve) => (release = resolve))
        .then(() => query("INSERT INTO notes (text) VALUES ('late')"))
        .catch((error) => error.message);
    });
    test('that work is refused, and the connection goes on', async () => {
      release();
      expect(await leftover).toMatch(/a test leaves work behind.*has ended/);
      expect(await query(SELECT)).toEqual([]);
    });

    test('testDatabaseUrl() names the copy, with the rows committed', async () => {
      await Note.create({ text: 'first' });
      const url = await testDatabaseUrl(database.sequelize);
      expect(url).toMatch(/factory_jest_c_/);
      const direct = connect({ ...database, url, storage: url });
      expect(textsOf(await direct.query(SELECT).finally(direct.end))).toEqual(['first']);
    });

    test('another database is left alone', async () => {
      const storage = `${__dirname}/other.sqlite`;
      const other = connect({ ...database, url: database.other, storage });
      const sql = {
        postgres: 'SELECT current_database() AS name',
        sqlite: 'SELECT file AS name FROM pragma_database_list',
      };
      const rows = await other.query(sql[database.dialect] ?? 'SELECT DATABASE() AS name');
      await other.end();
      expect(rows).toEqual([{ name: database.url ? optionsOf(database.other).database : storage }]);
    });
  });
};
