import path from 'node:path';
import { readDatabaseUrls } from '../../src/orm/tables/urls';

const root = path.resolve('/project');
const targetsOf = async (config) =>
  (await readDatabaseUrls(config, root)).map(({ target }) => target);
const failureOf = (databaseUrl) =>
  readDatabaseUrls({ databaseUrl }, root).then(
    () => 'accepted',
    ({ message }) => message,
  );

test('a URL, a path, a list and a function name databases, and no setting names none', async () => {
  const urls = ['postgres://ada@127.0.0.1:6000/shop', 'db/app.sqlite'];
  const targets = [
    { dialect: 'postgres', server: 'localhost:6000', database: 'shop' },
    { dialect: 'sqlite', server: '', database: path.join(root, 'db/app.sqlite') },
  ];
  expect(await targetsOf({ databaseUrl: urls[0] })).toEqual([targets[0]]);
  expect(await targetsOf({ databaseUrl: urls })).toEqual(targets);
  expect(await targetsOf({ databaseUrl: async () => urls })).toEqual(targets);
  expect(await targetsOf({})).toEqual([]);
});

test.each([
  [undefined, /has no value. If it comes from a variable, set that/],
  ['', /has no value/],
  [['app.sqlite', undefined], /has no value/],
  [() => undefined, /has no value/],
  [{ host: 'localhost', password: 'sesame' }, /must be a URL or SQLite's path/],
  ['mongodb://ada:sesame@localhost/shop', /starts with "mongodb:"/],
  ['postgres://ada:sesame#1@localhost/shop', /cannot be read.*percent-encoding/],
  ['host=localhost password=sesame dbname=shop', /cannot be read/],
  ['//ada:sesame@localhost/shop', /cannot be read/],
  [() => Promise.reject(new Error('no vault')), /The `databaseUrl` function failed: no vault/],
])('%j is refused, and no password is shown', async (given, message) => {
  const failure = await failureOf(given);
  expect(failure).toMatch(message);
  expect(failure).not.toContain('sesame');
});
