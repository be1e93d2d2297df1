import type { Row } from '../rollback/engine';
import { parseSql } from '../sql/parse';
import type { Statement } from '../rollback/statement';
import {
  deliver,
  standIn,
  type Callback,
  type DriverSettings,
  type Executor,
} from '../rollback/stand-in';
import { syntax } from './syntax';

export interface SqliteConnection {
  readonly open: boolean;
  exec(sql: string, callback: (error: Error | null) => void): void;
  all(sql: string, callback: (error: Error | null, rows: Row[]) => void): void;
  interrupt(): void;
}

/** `context` is the `this` of the driver's callback. */
export interface SqliteResult {
  context: { lastID?: number; changes?: number };
  rows: Row[] | Row | undefined;
}

type Method = 'run' | 'all' | 'get' | 'exec';

export function sqliteError(code: 'SQLITE_ERROR' | 'SQLITE_CONSTRAINT', message: string): Error {
  return Object.assign(new Error(`${code}: ${message}`), {
    errno: code === 'SQLITE_ERROR' ? 1 : 19,
    code,
  });
}

function sender(method: Method): Statement['send'] {
  return (connection: Record<Method, (...call: unknown[]) => void>, sql, values) =>
    new Promise((resolve, reject) => {
      function done(this: unknown, error: unknown, rows: unknown) {
        if (error) reject(error);
        else resolve({ context: this ?? {}, rows });
      }
      if (values === undefined) connection[method](sql, done);
      else connection[method](sql, values, done);
    });
}

export const senders = {
  run: sender('run'),
  all: sender('all'),
  get: sender('get'),
  exec: sender('exec'),
};

export function sqliteStandIn(
  connection: object,
  executor: Executor,
  settings: DriverSettings,
): object {
  const submit = (method: Method, sql: string, parameters: unknown[]) => {
    const parsed = parseSql(sql, syntax);
    const values = parameters.length > 1 ? parameters : parameters[0];
    // But for `exec`, the driver runs the first statement of a script and ignores the rest.
    return executor.submit({
      parsed: parsed.parts?.[0] ?? parsed,
      values,
      send: senders[method],
    }) as Promise<SqliteResult>;
  };
  const method =
    (name: Method) =>
    (sql: string, ...call: unknown[]) => {
      const callback = typeof call.at(-1) === 'function' ? (call.pop() as Callback) : undefined;
      deliver(submit(name, sql, call), callback, (done, { context, rows }) =>
        settings.handOver(() => done.call(context, null, rows)),
      );
      return proxy;
    };
  const inOrder = (work?: () => void) => (work?.call(proxy), proxy);

  const proxy: object = standIn(connection, {
    uuid: undefined,
    run: method('run'),
    all: method('all'),
    get: method('get'),
    serialize: inOrder,
    parallelize: inOrder,
    exec(sql: string, callback?: Callback) {
      const script = executor.submitScript(
        { parsed: parseSql(sql, syntax), send: senders.exec },
        false,
      );
      deliver(script, callback, (done) => done(null));
      return proxy;
    },
    each(sql: string, ...call: unknown[]) {
      const [onRow, onEnd] = call.filter((part) => typeof part === 'function') as Callback[];
      const answer = submit(
        'all',
        sql,
        call.filter((part) => typeof part !== 'function'),
      );
      deliver(answer, onRow, (done, { context, rows }) => {
        for (const row of rows as Row[]) done.call(context, null, row);
        onEnd?.call(context, null, (rows as Row[]).length);
      });
      return proxy;
    },
    prepare: (...call: unknown[]) =>
      executor.bare('A prepared statement of the sqlite3 driver').prepare(...call),
    close: (callback?: Callback) => deliver(executor.hangUp(), callback, (done) => done(null)),
  });
  return proxy;
}
