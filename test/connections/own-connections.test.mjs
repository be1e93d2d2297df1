// Our own statements, through each driver that a project may have.
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { dialectNamed } from '../../src/database/dialects';
import { plainSession } from '../../src/database/drivers/admin-connection';
import { findDriver, loadDriver } from '../../src/database/drivers/find-driver';
import { message } from '../../src/database/postgres/wire/messages';
import { OwnConnection } from '../../src/database/sqlite/own-connection';
import { databaseAtUrl } from '../../src/database/url';
import { servers } from '../support/dialects.mjs';

const root = path.resolve(import.meta.dirname, '../..');
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'own connections é ')));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const driver = (name, from = '') =>
  loadDriver(findDriver({ drivers: [name] }, [path.join(root, from)]));
const DRIVERS = {
  pg: () => driver('pg'),
  'postgres.js 4': () => driver('postgres'),
  'postgres.js 3': () => driver('postgres', 'node_modules/prisma'),
  mysql2: () => driver('mysql2'),
  mariadb: () => driver('mariadb'),
};
const pairs = servers.flatMap((server) =>
  Object.keys(DRIVERS)
    .filter((name) => name.startsWith('p') === (server.dialect === 'postgres'))
    .map((through) => ({ ...server, through })),
);

describe.each(pairs)('$name through $through', ({ url, through }) => {
  const { target, login } = databaseAtUrl(url, root);
  const dialect = dialectNamed(target.dialect);
  const isPostgres = target.dialect === 'postgres';
  const access = () => ({ driver: DRIVERS[through](), login });

  test('an admin connection gives the rows of a script as text', async () => {
    const admin = dialect.wire().connect(target.dialect, access());
    expect(
      await admin.query(`SELECT 1 AS a; SET ${isPostgres ? 'a.b' : '@x'} = 1; SELECT 'é' AS b`),
    ).toEqual([{ a: '1' }, { b: 'é' }]);
    expect(await admin.query('SELECT 1 AS a WHERE 1 = 0')).toEqual([]);
    await admin.close();
  });

  test('a wrong login is an error that says so', async () => {
    const options = { ...login.options, user: 'nobody_at_all', password: 'hidden' };
    const admin = dialect
      .wire()
      .connect(target.dialect, { ...access(), login: { ...login, options } });
    await expect(admin.query('SELECT 1')).rejects.toThrow(/Cannot connect to .* "nobody_at_all"/);
  });

  test.runIf(isPostgres)('an ended session is opened again as it was', async () => {
    const { session } = dialect.wire().follow();
    const startup = `\0\x03\0\0user\0${login.options.user}\0application_name\0mine\0\0`;
    session.noteSent(message('', startup));
    const socket = await session.reopen(access(), login.database, ["SET work_mem = '5MB'"]);
    const settings = "current_setting('application_name') || current_setting('work_mem')";
    socket.write(message('Q', `SELECT ${settings}\0`));
    expect(String(await once(socket, 'data'))).toContain('mine5MB');
    socket.destroy();
  });

  test('values are bound, and come back with the types of the driver', async () => {
    const session = plainSession(dialect, access());
    const values = ["it's ? \\ $1", 9007199254740993n, true, 1.1, new Date(2020, 1, 2), '{"a":1}'];
    const marks = values.map((_, at) => dialect.placeholder(at + 1));
    await session.send(`CREATE TEMPORARY TABLE things (id serial, ${dialect.quote('a?')} text, big bigint,
      flag boolean, part float4, at ${isPostgres ? 'timestamptz' : 'datetime'}, data json)`);
    const inserted = await session.send(`INSERT INTO things VALUES (DEFAULT, ${marks})`, values);
    expect([inserted.changed, Number(inserted.lastId ?? 0)]).toEqual([1, isPostgres ? 0 : 1]);
    const { rows } = await session.send(`SELECT * FROM things WHERE id = ${marks[0]}`, [1]);
    expect(rows).toMatchObject([{ 'a?': values[0], part: 1.1, at: values[4] }]);
    expect(String(rows[0].big)).toBe('9007199254740993');
    expect([{ a: 1 }, '{"a":1}']).toContainEqual(rows[0].data);
    if (isPostgres) {
      const lists = [[true, false], [values[4]], ['a"', null], []];
      const sql = 'SELECT $1::bool[] AS a, $2::timestamptz[] AS b, $3::text[] AS c, $4::int[] AS d';
      const { a, b, c, d } = (await session.send(sql, lists)).rows[0];
      expect([a, b, c[0], d]).toEqual([lists[0], lists[1], 'a"', []]);
    }
    await session.close();
  });
});

describe.each(['sqlite3', 'better-sqlite3'])('SQLite through %s', (name) => {
  const file = (title) => {
    fs.writeFileSync(path.join(folder, name + title), '');
    return path.join(folder, name + title);
  };

  test('values are bound, and a write tells its id and count', async () => {
    const login = { database: file('values'), options: {} };
    const session = plainSession(dialectNamed('sqlite'), { driver: driver(name), login });
    await session.send('CREATE TABLE things (id integer PRIMARY KEY, label text, flag, big int)');
    const values = [1, true, 9007199254740993n];
    const sql = 'INSERT INTO things (label, flag, big) VALUES (?, ?, ?)';
    expect(await session.send(sql, values)).toEqual({ rows: [], changed: 1, lastId: 1 });
    expect(
      await session.send(`${sql} RETURNING id, label, flag, big || '' AS big`, values),
    ).toEqual({
      rows: [{ id: 2, label: '1', flag: 1, big: '9007199254740993' }],
      changed: 1,
    });
    await session.close();
  });

  test('a file is overwritten, or the lock in the way is an error', async () => {
    const [source, copy] = [file('source'), file('copy')];
    const [from, to, reader] = [source, copy, copy].map(
      (it) => new OwnConnection(driver(name), it),
    );
    await from.exec('CREATE TABLE a (id); INSERT INTO a VALUES (1)');
    await to.exec('CREATE TABLE b (id)');
    await reader.exec('BEGIN; SELECT * FROM b');
    await expect(to.overwriteWith(source)).rejects.toThrow(/BUSY/);
    await reader.close();
    await to.overwriteWith(source);
    expect(await to.all('SELECT * FROM a')).toEqual([{ id: 1 }]);
    await Promise.all([from.close(), to.close()]);
  });
});

describe('finding the driver', () => {
  function project(name, packages) {
    for (const [place, manifest] of Object.entries(packages)) {
      fs.mkdirSync(path.join(folder, name, place), { recursive: true });
      fs.writeFileSync(
        path.join(folder, name, place, 'package.json'),
        `\ufeff${JSON.stringify(manifest)}`,
      );
      fs.writeFileSync(path.join(folder, name, place, 'index.js'), '');
    }
    return path.join(folder, name);
  }
  const found = (from) => path.relative(from, findDriver(dialectNamed('postgres'), [from]));

  test("takes the one that the project declares before some tool's", () => {
    const packages = { 'node_modules/pg': {}, 'node_modules/postgres': {} };
    const from = project('declared', { '': { dependencies: { postgres: '3' } }, ...packages });
    expect(found(from)).toBe(path.normalize('node_modules/postgres/index.js'));
  });

  test('reaches one that only a dependency can, as under pnpm', () => {
    const from = project('pnpm', {
      '': { dependencies: { adapter: '1' } },
      node_modules: {},
      'store/node_modules/adapter': { dependencies: { pg: '8' } },
      'store/node_modules/pg': {},
    });
    fs.symlinkSync(
      path.join(from, 'store/node_modules/adapter'),
      path.join(from, 'node_modules/adapter'),
    );
    expect(found(from)).toBe(path.normalize('store/node_modules/pg/index.js'));
  });

  test('says what to install', () => {
    expect(() =>
      findDriver({ drivers: ['one-driver', 'another'] }, [project('none', { '': {} })]),
    ).toThrow(/needs the "one-driver" or "another" package.*npm install --save-dev one-driver/);
  });
});

describe('a URL', () => {
  test.each([
    [
      'postgresql://a%40b:p%2F%@127.0.0.1:6/caf%C3%A9?schema=x',
      'localhost:6',
      'café',
      { user: 'a@b', password: 'p/%' },
    ],
    ['postgres://u@/app?host=/run/pg&port=7', '/run/pg:7', 'app', { user: 'u' }],
    [
      'postgres://[::1]:8/app?sslmode=require',
      'localhost:8',
      'app',
      { host: '::1', ssl: { rejectUnauthorized: false } },
    ],
    ['mysql://root@localhost/app\r\n', 'localhost:3306', 'app', { port: 3306 }],
    ['mariadb://root@localhost/app?socket=/run/m.sock', '/run/m.sock:3306', 'app', {}],
    ['file:./a%20b.db?mode=rw', '', path.resolve('/app/a b.db'), {}],
    ['sqlite:db/test.db', '', path.resolve('/app/db/test.db'), {}],
    ['db/test.db', '', path.resolve('/app/db/test.db'), {}],
    ['sqlite::memory:', '', ':memory:', {}],
  ])('%j is read', (url, server, database, options) => {
    expect(databaseAtUrl(url, '/app')).toMatchObject({
      target: { server, database },
      login: { database, options },
    });
  });

  test.each([
    ['mongodb://u:hidden@localhost/a', /starts with "mongodb:"/],
    ['postgres://u:hidden#@localhost/a', /percent-encoding/],
    ['mysql://u:hidden@localhost', /names no database/],
    [' ', /is empty/],
  ])('%j is refused, and its password is not shown', (url, words) => {
    expect(() => databaseAtUrl(url, '/app')).toThrow(words);
    expect(() => databaseAtUrl(url, '/app')).not.toThrow(/hidden/);
  });
});
