import fc from 'fast-check';
import mysql from 'mysql2/promise';
import { retarget } from '../../src/database/mysql/retarget';
import { servers } from '../support/dialects.mjs';
import { redirectedOn } from './hooked.mjs';

// `@.` is the database before an object, `@@` the database alone, `§` a table of the same name, and
// `~` a place where a space is needed. Each script leaves the schema as it found it.
const anywhere = [
  'INSERT~@.t VALUES (1)',
  'INSERT HIGH_PRIORITY IGNORE INTO~@.t (n) SELECT~@.t.n FROM~@.t LIMIT 1',
  'REPLACE LOW_PRIORITY~@.t SET~@.t.n = 1',
  'INSERT INTO t SET n = 1 ON DUPLICATE KEY UPDATE~@.t.n = @.f()',
  'UPDATE IGNORE~@.t AS a,@.u b SET a.n = 2, b.n = (SELECT~@.f())',
  'UPDATE (@.t JOIN (@.u) USING (n)) SET u.n = 1',
  'UPDATE u USE INDEX FOR ORDER BY (i),@.t SET t.n = 1',
  'UPDATE u JOIN u AS v ON u.n = v.n,@.t SET t.n = 1',
  'UPDATE u STRAIGHT_JOIN~@.t ON (t.n = u.n) CROSS JOIN~@.u AS v SET t.n = 1',
  'UPDATE (SELECT 1 AS one) AS d,@.t SET n = one',
  'DELETE QUICK~@.t.*,@.u FROM~@.t,@.u',
  'DELETE FROM~@.t USING~@.t LEFT JOIN~@.u ON TRUE',
  'SELECT 1 FROM u WHERE n IN (SELECT n FROM~@.t) UNION SELECT v.n FROM u AS v,@.t',
  'WITH c AS (SELECT n FROM~@.t) SELECT c.n FROM c,@.u FOR UPDATE',
  'SELECT * FROM { OJ~@.t LEFT OUTER JOIN~@.u ON TRUE }',
  'DO~@.f()',
  'SET @v = 1 +@.f()',
  'CALL~@.p',
  'TRUNCATE~@.t',
  'LOCK TABLES u READ,@.t WRITE; UNLOCK TABLES',
  'HANDLER~@.t OPEN; HANDLER t CLOSE',
  'ANALYZE TABLE u,@.t',
  'CHECKSUM TABLE~@.t; DESCRIBE~@.t; SHOW CREATE TABLE~@.t',
  'SHOW TABLES IN~@@; SHOW COLUMNS FROM t FROM~@@; SHOW TRIGGERS FROM~@@; SHOW INDEX FROM~@.t',
  'USE~@@',
  'ALTER DATABASE~@@~CHARACTER SET utf8mb4',
  'CREATE SCHEMA IF NOT EXISTS~@@',
  'CREATE TABLE~@.x LIKE~@.t; RENAME TABLE~@.x TO~@.y,@.y TO~@.z; DROP TABLE~@.z',
  'CREATE TEMPORARY TABLE~@.x (LIKE~@.t); DROP TEMPORARY TABLE IF EXISTS y,@.x',
  'CREATE TABLE x (n INT, FOREIGN KEY (n) REFERENCES~@.k (n) ON UPDATE SET NULL); ALTER TABLE x RENAME~@.y; DROP TABLE y',
  'CREATE INDEX j USING BTREE ON~@.t (n); DROP INDEX j ON~@.t',
  'CREATE VIEW~@.v AS SELECT n FROM~@.t; ALTER VIEW~@.v AS SELECT 1; DROP VIEW~@.v',
  'CREATE PROCEDURE~@.q() BEGIN UPDATE~@.t SET n = 1; DELETE FROM~@.u; END; CALL q(); DROP PROCEDURE~@.q',
  'CREATE EVENT~@.e ON SCHEDULE EVERY 1 YEAR DISABLE DO DELETE FROM~@.t; ALTER EVENT~@.e RENAME TO~@.g; DROP EVENT~@.g',
  'SELECT §.n, §.*, EXTRACT(YEAR FROM §.n) FROM §,@.t WHERE §.n = @.f() ORDER BY §.n',
  'UPDATE § JOIN u ON §.n = u.n,@.t SET §.n = 1, t.n = §.n',
  'UPDATE § USE INDEX FOR ORDER BY (),@.t SET t.n = §.n',
  'DELETE §.*,@.t FROM~@.§ JOIN~@.t ON §.n = t.n',
  'INSERT INTO~@.t SELECT §.n FROM § WHERE §.n IN (SELECT u.n FROM~@.u) ON DUPLICATE KEY UPDATE t.n = §.n',
];
const onMariadb = [
  'CREATE SEQUENCE~@.s; SELECT NEXT VALUE FOR~@.s, NEXTVAL(@.s), §.n FROM §; DROP SEQUENCE~@.s',
  'CREATE TRIGGER~@.r BEFORE UPDATE ON~@.t FOR EACH ROW UPDATE § SET §.n = 1; DROP TRIGGER~@.r',
  'BEGIN NOT ATOMIC IF (SELECT 1 FROM § LIMIT 1) IS NULL THEN TRUNCATE~@.t; END IF; END',
];

const gaps = [' ', '\n', '\t', '/**/', "/* it's */", ' -- `\n', '#"\n', '/*!50000 */'];
const noises = ['', "DO '\\'', '--', '#'; ", 'DO 1--1; ', "/*!50000 DO '/*' */; ", 'DO 2*/**/2; '];
const choices = (values) => fc.infiniteStream(fc.constantFrom(...values));

describe.each(servers.filter(({ dialect }) => dialect !== 'postgres'))('on $name', (server) => {
  const place = redirectedOn(server);
  let connection;
  const rows = async (...query) => (await connection.query(...query))[0];

  beforeAll(async () => {
    const { login, name } = place;
    connection = await mysql.createConnection({
      ...login,
      database: name,
      multipleStatements: true,
    });
    await rows(`CREATE TABLE t (n INT); CREATE TABLE u (n INT, KEY i (n)); CREATE TABLE ${name} (n INT);
      CREATE TABLE k (n INT PRIMARY KEY); CREATE PROCEDURE p() DO 1; CREATE TABLE texts (text TEXT)`);
    // With binary logging on, a function is for administrators.
    place.hasFunction = await rows('CREATE FUNCTION f() RETURNS INT DETERMINISTIC RETURN 1').then(
      () => true,
      () => false,
    );
  });
  afterAll(() => connection.end());

  test('the name reaches the copy wherever it stands, however it is written', async () => {
    const { name } = place;
    const scripts = [...anywhere, ...(server.dialect === 'mariadb' ? onMariadb : [])];
    const spellings = [name, `\`${name}\``, `"${name}"`];
    for (const script of scripts) {
      const property = fc.asyncProperty(
        choices(spellings),
        choices(gaps),
        choices(['.', ' . ', '/**/.', '\n.']),
        fc.constantFrom(...noises),
        async (names, spaces, dots, noise) => {
          const next = (stream) => stream.next().value;
          const usable = place.hasFunction ? script : script.replaceAll('@.f()', ' 1');
          const sql = usable.replace(/@@|@\.|§|~/g, (mark) => {
            if (mark === '~') return next(spaces);
            if (mark === '@.') return next(names) + next(dots);
            return next(names);
          });
          await rows(`SET sql_mode = '${sql.includes(`"${name}"`) ? 'ANSI_QUOTES' : ''}'`);
          await rows(noise + sql).catch(({ message }) => expect.fail(`${message}\n${noise}${sql}`));
        },
      );
      await fc.assert(property, { seed: 15, numRuns: 4, endOnFailure: true });
    }
    await rows('SET sql_mode = DEFAULT');
    expect(await rows('SHOW DATABASES LIKE ?', [name])).toEqual([]);
  });

  test.each(['', 'NO_BACKSLASH_ESCAPES'])('text stays text under sql_mode "%s"', async (mode) => {
    const { name } = place;
    const piece = fc.constantFrom(
      "'",
      '\\',
      '"',
      '`',
      '#',
      '/*',
      'é',
      ` ${name}.t`,
      `; USE ${name}`,
    );
    await rows('SET sql_mode = ?', [mode]);
    const property = fc.asyncProperty(fc.array(piece), async (pieces) => {
      const text = pieces.join('');
      const escaped = mode ? text.replaceAll("'", "''") : text.replace(/['\\]/g, '\\$&');
      const sql = `SELECT '${escaped}' AS text, COUNT(*) AS n FROM ${name}.texts`;
      expect(await rows(sql)).toEqual([{ text, n: 0 }]);
    });
    await fc.assert(property, { seed: 15, numRuns: 60 });
    await rows('SET sql_mode = DEFAULT');
  });

  test('making the database succeeds, and leaves the copy as it is', async () => {
    await rows(`CREATE DATABASE \`${place.name}\``);
    expect(await rows('SELECT COUNT(*) AS n FROM texts')).toEqual([{ n: 0 }]);
  });

  test('SQL that the server puts together is refused if it names the database', async () => {
    const { name } = place;
    const halves = [name.slice(0, 3), name.slice(3)];
    const refusal = 'factory-jest refuses dynamic SQL that names the database: use DATABASE()';
    for (const [before, after] of [
      ['DELETE FROM `', '` . t'],
      ['DROP DATABASE IF EXISTS ', ''],
    ]) {
      await rows('SET @sql = CONCAT(?)', [[before, ...halves, after]]);
      await expect(rows('PREPARE s FROM @sql')).rejects.toThrow(refusal);
      await expect(rows('DO 1; PREPARE s FROM @sql; EXECUTE s')).rejects.toThrow(refusal);
      await expect(rows('PREPARE s FROM ?', [before + name + after])).rejects.toThrow(refusal);
      if (server.dialect !== 'mariadb') continue;
      await expect(rows('EXECUTE IMMEDIATE CONCAT(@sql, "")')).rejects.toThrow(refusal);
    }

    await rows("SET @sql = CONCAT('SELECT COUNT(*) AS n FROM ', DATABASE(), '.texts')");
    await rows('PREPARE s FROM @sql');
    expect(await rows('EXECUTE s')).toEqual([{ n: 0 }]);
  });

  test('a script that changes the meaning of a backslash on its way is refused', async () => {
    const script = `SET sql_mode = 'NO_BACKSLASH_ESCAPES'; DO '\\'; DELETE FROM ${place.name}.t; DO '\\'`;
    await expect(rows(script)).rejects.toThrow(/Set sql_mode in a query of its own/);
  });
});

test('a privilege is granted on the copy, also to a user of the same name', () => {
  expect(retarget('GRANT SELECT, UPDATE ON app.* TO app', 'app', () => 'COPY')).toBe(
    'GRANT SELECT, UPDATE ON COPY.* TO app',
  );
});
