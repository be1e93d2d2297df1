// `schema: { sql }`, on what the databases' own tools write.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { syntax as mysqlSyntax } from '../../src/database/mysql/syntax';
import { syntax } from '../../src/database/postgres/syntax';
import { statementsOf } from '../../src/database/template/sql-file';
import { lastingPlaces, select, stage } from './stage.mjs';

const TABLES = `CREATE TABLE notes (id INT PRIMARY KEY, body VARCHAR(40) DEFAULT 'a; b -- é');
CREATE TABLE log (id INT);
CREATE VIEW bodies AS SELECT body FROM notes;
`;
const ON_INSERT = 'CREATE TRIGGER noted AFTER INSERT ON notes FOR EACH ROW';
const BODY = 'BEGIN\n  INSERT INTO log VALUES (1);\n  INSERT INTO log VALUES (2);';
const MYSQL = `CREATE DATABASE IF NOT EXISTS other;\nUSE other;\n${TABLES}DELIMITER $$
${ON_INSERT.replace('TRIGGER', 'DEFINER=`nobody`@`%` TRIGGER')} ${BODY}\nEND $$\nDELIMITER ;\n`;
const SCRIPTS = {
  sqlite: `-- A comment first\n${TABLES}${ON_INSERT} ${BODY}\nEND;\n`,
  postgres: `\\restrict key\nSET transaction_timeout = 0;\nCREATE SCHEMA public;\n${TABLES}
ALTER TABLE notes OWNER TO no_such_role;\nGRANT ALL ON notes TO no_such_role;
CREATE INDEX CONCURRENTLY ON log (id);
CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ ${BODY} RETURN NEW; END $$;
${ON_INSERT} EXECUTE FUNCTION note();\nSELECT pg_catalog.set_config('search_path', '', false);\n\\unrestrict key\n`,
  mysql: MYSQL,
  mariadb: MYSQL,
};

/** The dump of a template's copy, unless the tool is missing or older than the server. */
function dumpOf({ dialect, host, port, username, password }, name, flags) {
  const [program, ...args] =
    dialect === 'postgres'
      ? ['pg_dump', ...(flags ?? ['--schema-only']), `--username=${username}`]
      : ['mysqldump', '--no-data', `--user=${username}`];
  // The tests' pg_dump and pg_restore take their version from the port.
  if (dialect === 'postgres') vi.stubEnv('PGPORT', String(port));
  onTestFinished(() => void vi.unstubAllEnvs());
  const env = { ...process.env, PGPASSWORD: password, MYSQL_PWD: password };
  const { status, stdout } = spawnSync(
    program,
    [...args, `--host=${host}`, `--port=${port}`, name],
    { env },
  );
  return status === 0 ? stdout : undefined;
}

const ROWS = `CREATE TABLE "odd rows" (
  id INT GENERATED ALWAYS AS IDENTITY, body TEXT, bytes BYTEA, tags TEXT[], doc JSONB,
  twice INT GENERATED ALWAYS AS (id * 2) STORED);
CREATE TABLE empty (id INT);
INSERT INTO "odd rows" (body, bytes, tags, doc) VALUES
  (E'it''s; \\\\N \\\\v $1 :a ? é\\t\\r\\n\\\\.\\n-- migrate:down\\013', '\\x00ff', '{"a,b",NULL}', '{"a": "\\n"}'),
  ('', NULL, NULL, NULL);
INSERT INTO "odd rows" (body) SELECT n FROM generate_series(1, 1500) n;`;

describe.each(lastingPlaces)('on $label', (place) => {
  function staged() {
    const { root, start, ...rest } = stage(place);
    const file = path.join(root, 'schema.sql');
    const startFrom = (text, more = []) => {
      fs.writeFileSync(file, text);
      return start({ schema: [{ sql: 'schema.sql' }, ...more], findSqlFiles: () => [file] });
    };
    return { ...rest, startFrom };
  }
  async function expectWorking(run) {
    const sequelize = run.file().open();
    await sequelize.query('INSERT INTO notes (id) VALUES (1)');
    expect(await select(sequelize, 'SELECT body FROM bodies')).toEqual([{ body: 'a; b -- é' }]);
    expect(await select(sequelize, 'SELECT id FROM log ORDER BY id')).toEqual([
      { id: 1 },
      { id: 2 },
    ]);
    return sequelize;
  }

  test('a file with a byte-order mark and CRLF gives its tables, and the next step a new session', async () => {
    const next = (sequelize) => sequelize.query('CREATE TABLE later (id INT)');
    const text = `\uFEFF${SCRIPTS[place.dialect]}-- migrate:down\nDROP TABLE log;`.replaceAll(
      '\n',
      '\r\n',
    );
    const sequelize = await expectWorking(await staged().startFrom(text, [next]));
    expect(await select(sequelize, 'SELECT id FROM later')).toEqual([]);
  });

  test.runIf(place.url)('so does a dump', async ({ skip }) => {
    const { startFrom, configured } = staged();
    const file = (await startFrom(SCRIPTS[place.dialect])).file();
    const dump = dumpOf(configured.options, await file.open().copy.ready());
    await file.end();
    skip(!dump, 'The tool is missing, or older than the server.');
    await expectWorking(await startFrom(dump));
  });

  test.for(place.dialect === 'postgres' ? ['plain', 'custom', 'tar'] : [])(
    'a whole dump in the %s format gives the same rows',
    async (format, { skip }) => {
      const { startFrom, configured } = staged();
      const everything = 'SELECT * FROM "odd rows" ORDER BY id';
      const file = (await startFrom(ROWS)).file();
      const first = file.open();
      const rows = await select(first, everything);
      const dump = dumpOf(configured.options, await first.copy.ready(), [`--format=${format}`]);
      await file.end();
      skip(!dump, 'The tool is missing, or older than the server.');
      const restored = (await startFrom(dump)).file().open();
      expect(await select(restored, everything)).toEqual(rows);
      const next = 'INSERT INTO "odd rows" DEFAULT VALUES RETURNING id';
      expect(await select(restored, next)).toEqual([{ id: 1503 }]);
    },
  );

  test('a statement that fails is named by its line, and leaves no template', async () => {
    const { startFrom, made } = staged();
    await expect(startFrom(`${TABLES}\n-- why\nINSERT INTO nowhere VALUES (1);`)).rejects.toThrow(
      /^schema\.sql:6 failed: .*nowhere/,
    );
    expect((await made()).templates).toEqual([]);
  });
});

test.each([
  ["SELECT 1;\nCOPY a FROM stdin;\nit's\n", 'a.sql:2 has rows that are cut short'],
  ['COPY a FROM stdin (FORMAT csv);\n1,2\n\\.\n', 'a.sql:1 has rows'],
  ['PGDMP, and then no archive', 'a.sql is not readable'],
  ['SELECT 1;\n\n\\i other.sql\n', "a.sql:3 is a command of psql's"],
  ['\\connect one\n\\connect two\n', 'a.sql:2 enters a second database'],
  ['ALTER DATABASE app SET timezone = 0;', 'a.sql:1 changes a database by its name'],
  [Buffer.from('\uFEFFSELECT 1;', 'utf16le'), 'a.sql is not in UTF-8'],
])('%j is refused', (text, message) => {
  expect(() => statementsOf(Buffer.from(text), 'a.sql', syntax)).toThrow(message);
});

test('a lone CR ends a comment, as any other line ending does', () => {
  const statements = statementsOf(
    Buffer.from('-- why\rSELECT 1;\rSELECT 2;'),
    'a.sql',
    mysqlSyntax,
  );
  expect(statements).toMatchObject([
    { sql: 'SELECT 1;', line: 2 },
    { sql: 'SELECT 2;', line: 3 },
  ]);
});
