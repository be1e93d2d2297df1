// What is read of a schema and of an adapter. Nothing here connects.
import { createRequire } from 'node:module';
import path from 'node:path';
import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { databaseOf } from '../../src/orm/prisma/login';
import { modelsIn, readSchema, storedNameOf, wordsOf } from '../../src/orm/prisma/read-schema';

const SCHEMA = `/* model Hidden { */
model model { // a brace }
  été    Int    @id(map: "a)b") @map(name: "x\\"y")
  tags   String[] @default(["a", "]"])
  shape  Unsupported("geometry(Point, 4326)")?
  @@unique(fields: [été(sort: Desc), tags], name: "k")
  @@index([été], where: { été: { not: null } })
}
model Old {
  id Int
  @@ignore
}
enum Size {
  S @map("small")
  L
}`;

test.each([SCHEMA, `\uFEFF${SCHEMA.replaceAll('\n', '\r\n')}`])('a schema is read (%#)', (text) => {
  const schema = readSchema(text);
  const [model, ...others] = modelsIn(schema);
  expect([model.name, others]).toEqual(['model', []]);
  expect(model.members).toMatchObject([
    { name: 'été', type: 'Int', isList: false, isOptional: false },
    { name: 'tags', isList: true, attributes: { default: { 0: ['"a"', '"]"'] } } },
    { name: 'shape', type: 'Unsupported', isOptional: true },
  ]);
  expect(storedNameOf(model.members[0])).toBe('x"y');
  expect(wordsOf(model.attributes.unique.fields)).toEqual(['été', 'tags']);
  expect(schema.at(-1).members.map(storedNameOf)).toEqual(['small', 'L']);
});

const loginOf = (adapter) => databaseOf({ _engineConfig: { adapter, compilerWasm: {} } });
const settings = { host: '127.0.0.1', port: 1, user: 'ada', password: 'p@ss', database: 'shop' };
const { database, ...options } = settings;

test.each([
  ['pg, by a URL', () => new PrismaPg('postgres://ada:p%40ss@127.0.0.1:1/shop?schema=public')],
  ['pg, by a pool', () => new PrismaPg(new pg.Pool(settings))],
  ['mariadb, by a URL', () => new PrismaMariaDb('mysql://ada:p%40ss@127.0.0.1:1/shop')],
  ['mariadb, by settings', () => new PrismaMariaDb(settings)],
])('the login of an adapter is read: %s', (_, make) => {
  expect(loginOf(make()).login).toMatchObject({ database, options });
});

test("so is that of mariadb's own pool", async () => {
  const require = createRequire(createRequire(import.meta.url).resolve('@prisma/adapter-mariadb'));
  // It gives this up before it opens a socket.
  const stream = (done) => done(new Error('No connection is wanted.'));
  const pool = require('mariadb').createPool({ ...settings, stream, logger: { error() {} } });
  onTestFinished(() => pool.end());
  expect(loginOf(new PrismaMariaDb(pool)).login).toMatchObject({ database, options });
});

test("so is SQLite's file", () => {
  const { target } = loginOf(new PrismaBetterSqlite3({ url: 'file:./a b.db' }));
  expect(target.database).toBe(path.resolve('a b.db'));
});

test.each([
  [new PrismaMariaDb(settings, { database }), 'only in the first argument'],
  [new PrismaBetterSqlite3({}), 'names no database'],
  [{ adapterName: '@prisma/adapter-neon' }, 'uses @prisma/adapter-neon'],
])('an adapter that cannot be served is refused (%#)', (adapter, message) => {
  expect(() => loginOf(adapter)).toThrow(message);
});

test('so is a client with no compiler, which has the Rust engine', () => {
  expect(() => databaseOf({ _engineConfig: {} })).toThrow('engineType = "client"');
});
