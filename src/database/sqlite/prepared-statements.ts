// sqlite3 prepares a statement on one trip to its thread pool and runs it on a second. A suite sends
// the same few inserts and reads over and over, so those stay prepared. SQLite itself prepares one
// again when the schema has changed.
import { sendOn, type Result, type Statement } from '../rollback/statement';
import { senders, type SqliteConnection } from './stand-in';

type Done = (this: unknown, error: Error | null, rows?: unknown) => void;
type Method = 'run' | 'all';

interface Prepared extends Record<Method, (values: unknown, done: Done) => void> {
  finalize(): void;
}

interface Driver {
  prepare(sql: string, done: Done): Prepared;
  close(...call: unknown[]): unknown;
}

const MOST = 200;
const READS = new Set(['select', 'with', 'pragma']);
const keepers = new WeakMap<object, Keeper>();

/** The connection, but with a `run` and an `all` that keep their statements until it closes. */
class Keeper {
  /** The one used last comes last. */
  private readonly kept = new Map<string, Prepared>();

  constructor(private readonly connection: Driver) {
    const { close } = connection;
    Object.defineProperty(connection, 'close', {
      configurable: true,
      writable: true,
      value: (...call: unknown[]): unknown => {
        for (const key of this.kept.keys()) this.drop(key);
        return close.apply(connection, call);
      },
    });
  }

  run(sql: string, ...call: unknown[]): void {
    this.send('run', sql, call);
  }

  all(sql: string, ...call: unknown[]): void {
    this.send('all', sql, call);
  }

  private send(method: Method, sql: string, call: unknown[]): void {
    const done = call.pop() as Done;
    const [values = []] = call;
    // A statement keeps the values of its last run unless it is given some.
    const key = Object.keys(values as object).length > 0 ? sql : ` ${sql}`;
    const use = (prepared: Prepared): void =>
      prepared[method](values, (error, rows) => {
        // One that found the database busy would stay unfinished.
        if (error) this.drop(key);
        // The next run overwrites its fields, and Sequelize looks at the class.
        const outcome = Object.create(Object.getPrototypeOf(prepared) as object) as object;
        done.call(Object.assign(outcome, prepared), error, rows);
      });
    const known = this.kept.get(key);
    if (known) {
      this.kept.delete(key);
      this.kept.set(key, known);
      return use(known);
    }
    if (this.kept.size >= MOST) this.drop(this.kept.keys().next().value as string);
    const prepared: Prepared = this.connection.prepare(sql, (error) => {
      if (!error) return use(prepared);
      this.kept.delete(key);
      done.call(undefined, error);
    });
    this.kept.set(key, prepared);
  }

  private drop(key: string): void {
    this.kept.get(key)?.finalize();
    this.kept.delete(key);
  }
}

/** As `sendOn`, for a connection that gets one statement at a time. */
export function sendPrepared(connection: SqliteConnection, statement: Statement): Promise<Result> {
  const { kind, verb, masked } = statement.parsed;
  // `run` would leave a statement unfinished if it returns rows.
  const isKept =
    statement.send === senders.run
      ? verb === 'insert' && !masked.includes('returning')
      : statement.send === senders.all && kind === 'read' && READS.has(verb);
  if (!isKept || (statement.values !== undefined && !isList(statement.values)))
    return sendOn(connection, statement);
  if (!keepers.has(connection)) keepers.set(connection, new Keeper(connection as never));
  return sendOn(keepers.get(connection)!, statement);
}

/** Whether these are values by position or by name, and not one lone value. */
function isList(values: unknown): boolean {
  return Array.isArray(values) || Object.prototype.toString.call(values) === '[object Object]';
}
