import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import sqlite3 from 'sqlite3';
import { sendOn } from '../../src/database/rollback/statement';
import { parseSql } from '../../src/database/sql/parse';
import { sendPrepared } from '../../src/database/sqlite/prepared-statements';
import { senders } from '../../src/database/sqlite/stand-in';
import { syntax } from '../../src/database/sqlite/syntax';

const TABLE = 'CREATE TABLE t (id INTEGER PRIMARY KEY, a UNIQUE, b)';
const INSERT = 'INSERT INTO t (a, b) VALUES ($a, $b)';
const READS = [
  ...['SELECT * FROM t', 'WITH u AS (SELECT * FROM t) SELECT count(*) FROM u'],
  ...['PRAGMA table_info(`t`)', 'PRAGMA index_list(t)', 'PRAGMA foreign_keys'],
  'PRAGMA user_version',
];
const OTHERS = [
  ...[TABLE, 'DROP TABLE t', 'ALTER TABLE t ADD c', 'CREATE INDEX i ON t (b)', 'VACUUM'],
  ...['BEGIN', 'COMMIT', 'ROLLBACK', 'PRAGMA foreign_keys = ON', 'PRAGMA user_version = 7'],
];

function statementOf(sql, values) {
  const parsed = parseSql(sql, syntax);
  return { parsed, values, send: parsed.kind === 'read' ? senders.all : senders.run };
}

/** What each step gave, read only after the last. It fails if the close does. */
async function outcomesOf(send, steps) {
  const database = new sqlite3.Database(':memory:');
  const outcomes = [];
  for (const step of [[TABLE], ...steps, ['SELECT * FROM t']])
    outcomes.push(await send(database, statementOf(...step)).catch(String));
  await promisify(database.close).call(database);
  const told = ({ context, rows }) => [context.constructor.name, { ...context }, rows];
  return outcomes.map((each) => (each.context ? told(each) : each));
}

async function expectAlike(steps) {
  expect(await outcomesOf(sendPrepared, steps)).toEqual(await outcomesOf(sendOn, steps));
}

test('a statement that stays prepared does what a fresh one does', async () => {
  const named = fc.record({ $a: fc.nat(5), $b: fc.nat() }, { requiredKeys: [] });
  const step = fc.oneof(
    fc.tuple(fc.constantFrom(INSERT, `${INSERT} RETURNING id`), named),
    fc.tuple(
      fc.constant('SELECT ? AS a'),
      fc.constantFrom(undefined, [], [1], 2, 'x', new Date(3)),
    ),
    { arbitrary: fc.tuple(fc.constantFrom(...READS)), weight: 2 },
    { arbitrary: fc.tuple(fc.constantFrom(...OTHERS)), weight: 2 },
  );
  await fc.assert(fc.asyncProperty(fc.array(step, { size: 'medium' }), expectAlike), {
    seed: 1,
    numRuns: 100,
  });
});

test('so do more different ones than are kept', () => {
  const inserts = Array.from({ length: 500 }, (_, n) => [`${INSERT} -- ${n % 250}`, { $a: n }]);
  return expectAlike(inserts);
});

test('a repeated read is prepared once, and sees what another connection has changed', async () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const [ours, other] = [0, 1].map(() => new sqlite3.Database(path.join(folder, 'db')));
  const prepare = vi.spyOn(ours, 'prepare');
  const exec = promisify(other.exec).bind(other);
  const read = async (sql) => (await sendPrepared(ours, statementOf(sql))).rows;
  const seen = async () => [await read(READS[0]), (await read(READS[2])).length];
  await exec(TABLE);
  expect(await seen()).toEqual([[], 3]);
  await exec('ALTER TABLE t ADD c; INSERT INTO t (c) VALUES (4)');
  expect(await seen()).toEqual([[{ id: 1, a: null, b: null, c: 4 }], 4]);
  expect(prepare).toHaveBeenCalledTimes(2);
  for (const database of [ours, other]) await promisify(database.close).call(database);
});
