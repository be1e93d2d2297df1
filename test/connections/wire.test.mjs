// What the hook on sockets has to follow besides a plain login and query.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { Duplex, pipeline, Readable } from 'node:stream';
import tls from 'node:tls';
import mariadb from 'mariadb';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { emptyDatabase } from '../support/database.mjs';
import { servers } from '../support/dialects.mjs';
import { hookState, openAs, redirectedOn } from './hooked.mjs';

const ssl = { rejectUnauthorized: false };

/** A socket in a folder of the test's that leads to the server, whose own may be out of reach. */
async function socketTo({ login }, name, accept = (socket, relay) => relay(socket)) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-'));
  const relay = (socket) => {
    const onward = openAs('admin', () => net.connect(login.port, login.host));
    pipeline(socket, onward, socket, () => {});
  };
  const server = net
    .createServer((socket) => accept(socket, relay))
    .listen(path.join(folder, name));
  await once(server, 'listening');
  onTestFinished(() => (server.close(), fs.rmSync(folder, { recursive: true })));
  return path.join(folder, name);
}

describe.each(servers.filter(({ dialect }) => dialect === 'postgres'))('on $name', (server) => {
  const place = redirectedOn(server);
  async function connect(options) {
    const client = new pg.Client({ ...place.login, database: place.name, ...options });
    await client.connect();
    onTestFinished(() => client.end());
    return async (...query) => Object.values((await client.query(...query)).rows[0])[0];
  }

  test("through the server's socket", async () => {
    const host = path.dirname(await socketTo(place, `.s.PGSQL.${place.login.port}`));
    expect(await (await connect({ host }))('SELECT current_database()')).toBe(place.copy);
  });

  test('through TLS', async () => {
    // A shared key, so that no certificate is needed.
    const psk = Buffer.alloc(32, 1);
    const shared = { ciphers: 'PSK', maxVersion: 'TLSv1.2' };
    const file = await socketTo(place, `.s.PGSQL.${place.login.port}`, (socket, relay) => {
      const secure = tls.createServer({ ...shared, pskCallback: () => psk }, relay);
      socket.once('data', () => socket.write('S', () => secure.emit('connection', socket)));
    });
    const value = await connect({
      host: path.dirname(file),
      ssl: { ...ssl, ...shared, pskCallback: () => ({ psk, identity: 'test' }) },
    });
    expect(await value('SELECT current_database()')).toBe(place.copy);
  });

  test('a statement about the whole database, sent from another', async () => {
    const database = new URL(server.url).pathname.slice(1);
    const client = new pg.Client({ ...place.login, database });
    await client.connect();
    await client.query(`CREATE DATABASE "${place.name}" ENCODING 'UTF8';`);
    await client
      .query(`ALTER DATABASE ${place.name} SET work_mem = '5MB'`)
      .finally(() => client.end());
    expect(await (await connect())('SHOW work_mem')).toBe('5MB');
  });

  test('the server is not made to connect to the configured database', async () => {
    const value = await connect();
    for (const sql of [
      `SELECT dblink_exec('dbname=${place.name}', 'DELETE FROM notes')`,
      `CREATE SERVER own FOREIGN DATA WRAPPER postgres_fdw OPTIONS (dbname '${place.name}')`,
    ]) {
      await expect(value(sql)).rejects.toThrow('current_database()');
    }
    await expect(value(`DROP DATABASE ${place.name}`)).rejects.toThrow('delete this reset');
  });

  test('a long value, and statements sent without waiting', async () => {
    const value = await connect();
    const long = 'é'.repeat(1_000_000);
    expect(await value('SELECT $1::text', [long])).toBe(long);
    expect(await Promise.all([value('SELECT 1'), value('SELECT 2')])).toEqual([1, 2]);
  });
});

describe.each(servers.filter(({ dialect }) => dialect !== 'postgres'))('on $name', (server) => {
  const place = redirectedOn(server);
  async function connect(options) {
    const connection = await mysql.createConnection({
      ...place.login,
      database: place.name,
      ...options,
    });
    onTestFinished(() => connection.end());
    const value = async (...query) => Object.values((await connection.query(...query))[0][0])[0];
    return Object.assign(value, { connection });
  }

  // MySQL makes itself a certificate, and MariaDB before 11.4 does not.
  if (server.dialect === 'mysql')
    test('through TLS, with either driver', async () => {
      const secure = await connect({ ssl });
      expect(await secure('SELECT DATABASE()')).toBe(place.copy);
      const other = await mariadb.createConnection({ ...place.login, database: place.name, ssl });
      const [{ name }] = await other.query('SELECT DATABASE() AS name').finally(() => other.end());
      expect(name).toBe(place.copy);
    });

  test("through the server's socket", async () => {
    const socketPath = await socketTo(place, 'mysql.sock');
    expect(await (await connect({ socketPath }))('SELECT DATABASE()')).toBe(place.copy);
  });

  test('a login does not wait for the copy to be made', async () => {
    let finish;
    place.made = new Promise((resolve) => (finish = resolve));
    const login = { ...place.login, database: place.name, allowPublicKeyRetrieval: true };
    const connection = await mariadb.createConnection(login);
    const asking = connection.query('SELECT DATABASE() AS name').finally(() => connection.end());
    finish();
    expect((await asking)[0].name).toBe(place.copy);
  });

  test('the catalogue is asked about the copy', async () => {
    const value = await connect();
    await value.connection.query('CREATE TABLE listed (n INT)');
    const count =
      "SELECT COUNT(*) AS n FROM information_schema.tables t WHERE table_name = 'listed' AND";
    for (const condition of [
      't.table_schema = ?',
      "table_schema IN ('none', ?)",
      '? = table_schema',
    ]) {
      expect(await value(`${count} ${condition}`, [place.name])).toBe(1);
      const [rows] = await value.connection.execute(`${count} ${condition}`, [place.name]);
      expect(rows).toEqual([{ n: 1 }]);
    }
    const other = 'SELECT ? FROM information_schema.schemata LIMIT 1';
    expect(await value(other, [place.name])).toBe(place.name);
  });

  test("a named lock is the copy's own, and its column keeps its name", async () => {
    const value = await connect();
    const name = place.name.padEnd(64, 'x');
    const bare = await openAs('admin', () => mysql.createConnection(place.login));
    onTestFinished(() => bare.end());
    await bare.query('DO GET_LOCK(?, 0)', [name]);
    const columns = [`GET_LOCK('${name}', 0)`, `is_free_lock(CONCAT('${name}', '')) = 0`];
    const [[row]] = await value.connection.query(`SELECT ${columns}, RELEASE_LOCK(?) ok`, [name]);
    expect(row).toEqual({ [columns[0]]: 1, [columns[1]]: 1, ok: 1 });
  });

  test('a change of user', async () => {
    const value = await connect({ database: undefined });
    expect(await value('SELECT DATABASE()')).toBe(null);
    await value.connection.changeUser({ database: place.name });
    expect(await value('SELECT DATABASE()')).toBe(place.copy);
  });

  test('query attributes, and bytes that are no text', async () => {
    const value = await connect();
    const table = `${place.name}.things`;
    await value.connection.query(`CREATE TABLE ${table} (bytes LONGBLOB)`);
    const attributes = { text: 'a', number: 1.5, none: null, time: new Date(0), flag: true };
    expect(await value({ sql: `SELECT COUNT(*) FROM ${table}`, attributes })).toBe(0);

    const other = await mariadb.createConnection({ ...place.login, allowPublicKeyRetrieval: true });
    onTestFinished(() => other.end());
    const bytes = Buffer.from(Array.from({ length: 100_000 }, (_, at) => at));
    await other.query(`INSERT INTO ${table} VALUES (?)`, [bytes]);
    expect(bytes.equals(await value(`SELECT bytes FROM ${table}`))).toBe(true);
  });

  test('an upload of many packets', async ({ skip }) => {
    const value = await connect();
    skip(!(await value('SELECT @@local_infile')), 'the server has local_infile off');
    const table = `${place.name}.uploads`;
    await value.connection.query(`CREATE TABLE ${table} (bytes LONGBLOB)`);
    const line = Buffer.from(`\x03${table}\n`);
    await value.connection.query({
      sql: `LOAD DATA LOCAL INFILE 'lines' INTO TABLE ${table}`,
      infileStreamFactory: () => Readable.from(Array(600).fill(line)),
    });
    const same = [line.subarray(0, -1)];
    expect(await value(`SELECT COUNT(*) FROM ${table} WHERE bytes = ?`, same)).toBe(600);
  });
});

describe.each(servers)('a login to the name of a project on $name', (server) => {
  const place = redirectedOn(server);
  const isPostgres = server.dialect === 'postgres';
  const current = isPostgres ? 'SELECT current_database() AS name' : 'SELECT DATABASE() AS name';

  async function connect(login) {
    const client = isPostgres ? new pg.Client(login) : await mysql.createConnection(login);
    if (isPostgres) await client.connect();
    onTestFinished(() => client.end());
    return (sql) => client.query(sql).then((result) => result.rows ?? result[0]);
  }

  /** Makes a database of the project's name on another server of its kind, and logs in to it. */
  async function connectToNamesake(other) {
    const made = await emptyDatabase(other);
    onTestFinished(made.drop);
    const { hostname: host, port, username: user, password, pathname } = new URL(made.url);
    const { target } = place.database;
    place.database.target = { ...target, database: pathname.slice(1) };
    onTestFinished(() => void (place.database.target = target));
    return connect({ host, port, user, password, database: pathname.slice(1) });
  }
  const other = servers.find((it) => it !== server && (it.dialect === 'postgres') === isPostgres);

  test('reaches the copy through a stream that is no socket', async () => {
    const socket = openAs('admin', () => net.connect(place.login.port, place.login.host));
    const tunnel = new Duplex({
      read() {},
      write: (bytes, _encoding, done) => void socket.write(bytes, done),
      final: (done) => void socket.end(done),
    });
    socket.on('data', (bytes) => tunnel.push(bytes)).on('end', () => tunnel.push(null));
    // pg treats any stream as a socket.
    Object.assign(tunnel, {
      setNoDelay() {},
      connect: () => setImmediate(() => tunnel.emit('connect')),
    });
    const query = await connect({ ...place.login, database: place.name, stream: () => tunnel });
    expect(await query(current)).toEqual([{ name: place.copy }]);
  });

  test.runIf(other)('is left alone on a server that says it is another', async () => {
    const query = await connectToNamesake(other);
    await query('CREATE TABLE own (n int)');
    expect(await query(current)).toEqual([{ name: place.database.target.database }]);
  });

  test.runIf(other)("may only read while the project's server gives no answer", async () => {
    const silent = { ...place.destination, access: () => Promise.reject(new Error('No answer.')) };
    vi.spyOn(hookState.redirector, 'destination').mockReturnValue(silent);
    onTestFinished(() => vi.restoreAllMocks());
    const query = await connectToNamesake(other);
    expect(await query(current)).toEqual([{ name: place.database.target.database }]);
    await expect(query('CREATE TABLE own (n int)')).rejects.toThrow('by another address');
  });
});

describe('another protocol on the port of a database', () => {
  test('is passed on as it is', async () => {
    const echo = net.createServer((socket) => socket.pipe(socket)).listen(0, '127.0.0.1');
    await once(echo, 'listening');
    const { port } = echo.address();
    const target = { dialect: 'postgres', server: `localhost:${port}`, database: 'app' };
    hookState.redirector = { databases: () => [{ target }], detached: (open) => open() };
    onTestFinished(() => void ((hookState.redirector = undefined), echo.close()));

    const socket = net.connect(port, '127.0.0.1').end('database\0app\0');
    expect((await socket.toArray()).join('')).toBe('database\0app\0');
  });
});
