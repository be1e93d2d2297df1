// What is read of each driver's statements, in a project with no ORM.
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const { pipeline } = require('node:stream/promises');
const { Readable } = require('node:stream');
const { connect, optionsOf, waysTo } = require('./connect.cjs');
const { connectAs } = require(
  `${path.dirname(require.resolve('factory-jest'))}/database/drivers/owner`,
);

const WHERE = {
  postgres: 'SELECT current_database() AS name',
  sqlite: 'SELECT file AS name FROM pragma_database_list',
};

module.exports = function (packages, timers) {
  describe.each(require('./databases.json'))('$name', (database) => {
    const { name, dialect, url } = database;
    const [notes, canaries] = [`notes_on_${name}`, `canaries_on_${name}`];
    const insert = (text) => `INSERT INTO ${notes} (text) VALUES ('${text}')`;
    const main = connect(database);
    const texts = async () =>
      (await main.query(`SELECT text FROM ${notes} ORDER BY id`)).map(({ text }) => text);
    afterAll(() => main.end());

    /** Sends a statement to the copy out of the hooks' sight. */
    async function unseen(sql) {
      const [{ name }] = await main.query(WHERE[dialect] ?? 'SELECT DATABASE() AS name');
      const at = url && Object.assign(new URL(url), { pathname: name }).href;
      return connectAs('admin', () => {
        const { query, end } = connect({ dialect, url: at, storage: name });
        return query(sql).finally(end);
      });
    }

    /** The canary's row outlasts the test only if its table was left alone. */
    function putsBackOnlyItsTable(title, write, expected) {
      test(`${title} writes`, async () => {
        await unseen(`INSERT INTO ${canaries} VALUES (1)`);
        await write();
        expect(await texts()).toEqual(expected);
      });
      test(`${title} is undone, with no look at other tables`, async () => {
        expect(await texts()).toEqual([]);
        expect(await main.query(`SELECT n FROM ${canaries}`)).toEqual([{ n: 1 }]);
        await main.query(`DELETE FROM ${canaries}`);
      });
    }

    const ways = Object.entries(waysTo(database, packages));
    describe.each(ways.filter(([title]) => !/variables|alone|URI|named/.test(title)))(
      '%s',
      (_title, open) => {
        let query, end;
        afterAll(() => end());

        test('connects and answers under fake timers', async () => {
          timers.useFakeTimers();
          try {
            ({ query, end } = open(database));
            await query(insert('own'));
            const note = await create(notes, { text: 'made', at: new Date(2001, 1, 3) });
            expect(new Date(note.at).getFullYear()).toBe(2001);
            expect([Number(note.id), await texts()]).toEqual([2, ['own', 'made']]);
          } finally {
            timers.useRealTimers();
          }
        });

        putsBackOnlyItsTable('an insert', () => query(insert('one')), ['one']);

        test('statements that are sent at once count once each', async () => {
          const read = (id) => query(`SELECT text FROM ${notes} WHERE id = ${id}`);
          await expect(() => Promise.all([1, 2, 3].map(read))).toMakeQueries(3);
        });

        test("an experiment is undone, and the test's own rows stay", async () => {
          await query(insert('kept'));
          await expect(notes).toRequire('text');
          await query(insert('next'));
          const rows = await query(`SELECT id FROM ${notes} ORDER BY id`);
          expect(rows.map(({ id }) => Number(id))).toEqual([1, 2]);
        });
      },
    );

    describe('with a record of a block', () => {
      const note = givenOnce(notes, { text: 'once' });
      test.each([1, 2])('test %i finds it', async () => {
        expect([Number(note().id), await texts()]).toEqual([1, ['once']]);
        await main.query(`DELETE FROM ${notes}`);
      });
    });

    test.each([1, 2])('a transaction that test %i leaves open after a read is ended', async () => {
      await main.query('SELECT 1');
      await main.query(insert('one'));
      expect(await texts()).toEqual(['one']);
      await main.query('BEGIN');
      await texts();
    });

    if (dialect === 'postgres') {
      const sql = require('./connect.cjs').postgres3()(url, { max: 1 });
      afterAll(() => sql.end());
      const copy = async () =>
        pipeline(
          Readable.from(['a\n']),
          await sql`COPY ${sql(notes)} (text) FROM stdin`.writable(),
        );
      putsBackOnlyItsTable('COPY', copy, ['a']);
      putsBackOnlyItsTable('a script', () => main.query(`SELECT 1; ${insert('a')}`), ['a']);
      const bound = (text) => sql`INSERT INTO ${sql(notes)} (text) VALUES (${text})`;
      for (const title of ['a pipeline', 'a pipeline of statements that an earlier test prepared'])
        putsBackOnlyItsTable(title, () => Promise.all(['a', 'b', 'c'].map(bound)), ['a', 'b', 'c']);

      test("factories give values through the application's parsers, and of its realm", async () => {
        packages.pg.types.setTypeParser(20, Number);
        const { id, at } = await create(notes, { at: new Date(5) });
        expect(id).toBe(1);
        assert(at instanceof Date);
      });
    }

    if (dialect === 'mariadb') {
      const options = { ...optionsOf(url), permitLocalInfile: true, connectTimeout: 60_000 };
      const ready = packages.mariadb.createConnection(options);
      afterAll(async () => (await ready).end());
      const file = path.join(__dirname, 'rows.txt');
      fs.writeFileSync(file, 'a\n');
      const load = `LOAD DATA LOCAL INFILE '${file}' INTO TABLE ${notes} (text)`;
      putsBackOnlyItsTable('LOAD DATA', async () => (await ready).query(load), ['a']);

      const execute = async (sql) => (await ready).execute(sql, ['a']);
      const [write, read] = [`INSERT INTO ${notes} (text) VALUES (?)`, 'SELECT ?'];
      putsBackOnlyItsTable('a prepared insert', () => execute(write).then(() => execute(read)), [
        'a',
      ]);
      putsBackOnlyItsTable('that insert, run by its id', () => execute(write), ['a']);
      test.each([1, 2, 3])('statements that are prepared at once are undone, %i', async () => {
        expect(await texts()).toEqual([]);
        await Promise.all([`${write} `, `${read} `].map(execute));
      });
    }
  });
};
