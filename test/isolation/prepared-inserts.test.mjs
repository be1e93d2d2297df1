import { promisify } from 'node:util';
import fc from 'fast-check';
import sqlite3 from 'sqlite3';
import { sendOn } from '../../src/database/rollback/statement';
import { parseSql } from '../../src/database/sql/parse';
import { sendKeepingInserts } from '../../src/database/sqlite/prepared-inserts';
import { senders } from '../../src/database/sqlite/stand-in';
import { syntax } from '../../src/database/sqlite/syntax';

const TABLE = 'CREATE TABLE t (id INTEGER PRIMARY KEY, a UNIQUE, b)';
const INSERT = 'INSERT INTO t (a, b) VALUES ($a, $b)';

/** What each step gave, read only after the last, and the rows. It fails if the close does. */
async function outcomesOf(send, steps) {
  const database = new sqlite3.Database(':memory:');
  const outcomes = [];
  for (const [sql, values] of [[TABLE], ...steps]) {
    const statement = { parsed: parseSql(sql, syntax), values, send: senders.run };
    outcomes.push(await send(database, statement).catch(String));
  }
  const rows = await promisify(database.all).call(database, 'SELECT * FROM t').catch(String);
  await promisify(database.close).call(database);
  const told = ({ context }) => [context.constructor.name, context.lastID, context.changes];
  return { rows, steps: outcomes.map((each) => (each.context ? told(each) : each)) };
}

async function expectAlike(steps) {
  expect(await outcomesOf(sendKeepingInserts, steps)).toEqual(await outcomesOf(sendOn, steps));
}

test('an insert that stays prepared does what a fresh one does', async () => {
  const values = fc.record({ $a: fc.nat(5), $b: fc.nat() }, { requiredKeys: [] });
  const insert = fc.tuple(fc.constantFrom(INSERT, `${INSERT} RETURNING id`), values);
  const other = fc.constantFrom(TABLE, 'DROP TABLE t', 'ALTER TABLE t ADD c', 'BEGIN', 'COMMIT');
  const step = fc.oneof({ arbitrary: insert, weight: 3 }, fc.tuple(other));
  await fc.assert(fc.asyncProperty(fc.array(step, { size: 'medium' }), expectAlike), {
    seed: 1,
    numRuns: 60,
  });
});

test('so do more different inserts than are kept', () =>
  expectAlike(Array.from({ length: 250 }, (_, n) => [`${INSERT} -- ${n}`, { $a: n }])));
