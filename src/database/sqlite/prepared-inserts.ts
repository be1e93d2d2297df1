// sqlite3 prepares a statement on one trip to its thread pool and runs it on a second. A suite sends
// the same few inserts over and over, so those stay prepared.
import { sendOn, type Result, type Statement } from '../rollback/statement';
import { senders, type SqliteConnection } from './stand-in';

type Done = (this: unknown, error: Error | null) => void;

interface Prepared {
  lastID: number;
  changes: number;
  run(values: unknown, done: Done): void;
  finalize(): void;
}

interface Driver extends SqliteConnection {
  prepare(sql: string, done: Done): Prepared;
  run(sql: string, values: unknown, done: Done): void;
  close(...call: unknown[]): unknown;
}

const MOST = 200;
const keepers = new WeakMap<object, object>();

function runPrepared(prepared: Prepared, values: unknown, done: Done): void {
  prepared.run(values, (error) => {
    // The next run overwrites these, and Sequelize looks at the class.
    const { lastID, changes } = prepared;
    const outcome = Object.create(Object.getPrototypeOf(prepared) as object) as object;
    done.call(Object.assign(outcome, { lastID, changes }), error);
  });
}

/** The connection, but with a `run` that keeps its statement until the connection closes. */
function keeperOf(connection: Driver): object {
  const kept = new Map<string, Prepared>();
  const { close } = connection;
  Object.defineProperty(connection, 'close', {
    configurable: true,
    writable: true,
    value(...call: unknown[]): unknown {
      for (const prepared of kept.values()) prepared.finalize();
      kept.clear();
      return close.apply(connection, call);
    },
  });

  function run(sql: string, values: unknown, done: Done): void {
    const known = kept.get(sql);
    if (known) return runPrepared(known, values, done);
    if (kept.size >= MOST) return connection.run(sql, values, done);
    const prepared: Prepared = connection.prepare(sql, (error) => {
      if (!error) return runPrepared(prepared, values, done);
      kept.delete(sql);
      done.call(undefined, error);
    });
    kept.set(sql, prepared);
  }
  return { run };
}

/** As `sendOn`, for a connection that gets one statement at a time. */
export function sendKeepingInserts(
  connection: SqliteConnection,
  statement: Statement,
): Promise<Result> {
  const { verb, masked } = statement.parsed;
  // One that returns rows would stay unfinished, and one with no values would keep the last run's.
  const isKept =
    verb === 'insert' &&
    statement.send === senders.run &&
    !masked.includes('returning') &&
    Object.keys(statement.values ?? {}).length > 0;
  if (!isKept) return sendOn(connection, statement);
  if (!keepers.has(connection)) keepers.set(connection, keeperOf(connection as Driver));
  return sendOn(keepers.get(connection)!, statement);
}
