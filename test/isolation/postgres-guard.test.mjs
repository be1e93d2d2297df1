import pg from 'pg';
import { TransactionLostError } from '../../src/database/errors';
import { PostgresEngine } from '../../src/database/postgres/engine';
import { syntax } from '../../src/database/postgres/syntax';
import { parseSql } from '../../src/database/sql/parse';
import { emptyDatabase } from '../support/database.mjs';
import { servers } from '../support/dialects.mjs';

const INSERT = 'INSERT INTO t VALUES ($1) RETURNING a';
const clients = {
  pg: (client) => client,
  'pg in pipeline mode': (client) => client,
  'a client that hides its socket': (client) => ({ query: client.query.bind(client) }),
};
const cases = servers
  .filter(({ dialect }) => dialect === 'postgres')
  .flatMap((server) => Object.keys(clients).map((kind) => ({ server, name: server.name, kind })));

describe.each(cases)('the savepoint after the last write, on $name through $kind', (each) => {
  let database, client, engine;
  const run = async (sql, values) => {
    const send = (connection, ...call) => connection.query(...call);
    const statement = { parsed: parseSql(sql, syntax), values, send };
    return (await engine.run(statement, { holder: {}, crowded: false })).rows;
  };
  beforeAll(async () => void (database = await emptyDatabase(each.server)));
  afterAll(() => database.drop());
  beforeEach(async () => {
    const pipeline = each.kind.includes('pipeline');
    client = new pg.Client({ connectionString: database.url, pipeline });
    await client.connect();
    engine = new PostgresEngine({ shared: false });
    await engine.open(clients[each.kind](client));
    await engine.begin();
    await run('CREATE TABLE t (a int UNIQUE)');
  });
  afterEach(() => client.end());

  test('keeps every write, however the next statement fails', async () => {
    const unsendable = {
      toPostgres() {
        throw new Error('cannot be sent');
      },
    };
    const failures = [
      [/duplicate key/, INSERT, [0]],
      [/syntax error/, 'SELEC 1'],
      [/division by zero/, 'SELECT 1 / 0'],
      [/cannot be sent/, INSERT, [unsendable]],
      [/must be an array/, INSERT, 'no list'],
    ];
    for (const [a, [message, ...statement]] of failures.entries()) {
      expect(await run(INSERT, [a])).toEqual([{ a }]);
      await expect(run(...statement)).rejects.toThrow(message);
    }
    expect(await run('SELECT count(*)::int FROM t')).toEqual([{ count: failures.length }]);
  });

  test('is never taken to stand when it could not be renewed', async () => {
    await run(INSERT, [1]);
    await client.query('SELECT 1 / 0').catch(() => undefined);
    await expect(run('SELECT 1')).rejects.toBeInstanceOf(TransactionLostError);
  });

  test.runIf(each.kind === 'pg')('costs no query of its own', async () => {
    await run(INSERT, [1]);
    const query = vi.spyOn(client, 'query');
    await run(INSERT, [2]);
    await run('SELECT 1');
    expect(query.mock.calls.map(([sql]) => sql)).toEqual([INSERT, 'SELECT 1']);
  });
});

// Vitest fails a file that declares no test.
if (cases.length === 0) test.skip('the savepoint after the last write, which needs PostgreSQL');
