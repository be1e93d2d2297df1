import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import type { Row } from '../rollback/engine';
import { parseSql } from '../sql/parse';
import type { Result, Statement } from '../rollback/statement';
import {
  deliver,
  standIn,
  type Callback,
  type DriverSettings,
  type Executor,
} from '../rollback/stand-in';
import { syntax } from './syntax';

/** mysql2 calls back with rows and fields, which we keep as a pair. mariadb promises the rows. */
export type MysqlDriver = 'mysql' | 'mariadb';

type Method = 'query' | 'execute' | 'batch';
type Options = { sql: string; values?: unknown };

export type MysqlConnection = Record<Method, (...call: unknown[]) => unknown> & {
  readonly threadId: number;
};

function call(
  connection: MysqlConnection,
  driver: MysqlDriver,
  method: Method,
  query: unknown,
  values: unknown,
) {
  if (driver === 'mariadb') return connection[method](query, values) as Promise<Result>;
  return new Promise<Result>((resolve, reject) => {
    const done = (error: unknown, ...answer: unknown[]) =>
      error ? reject(error) : resolve(answer);
    if (values === undefined) connection[method](query, done);
    else connection[method](query, values, done);
  });
}

export async function queryMysql(
  connection: MysqlConnection,
  driver: MysqlDriver,
  sql: string,
): Promise<Row[]> {
  const options = { sql, rowsAsArray: false, nestTables: false };
  const result = await call(connection, driver, 'query', options, undefined);
  return (driver === 'mysql' ? (result as unknown[])[0] : result) as Row[];
}

export function mysqlHeader(
  result: Result,
  driver: MysqlDriver,
): { insertId?: unknown; affectedRows?: unknown } {
  return (driver === 'mysql' ? (result as object[])[0] : result) as object;
}

function submitter(driver: MysqlDriver, executor: Executor, settings: DriverSettings) {
  return (method: Method, query: string | Options, given?: unknown): Promise<Result> => {
    const options = typeof query === 'string' ? undefined : query;
    const parsed = parseSql(options?.sql ?? (query as string), syntax);
    const values = given ?? options?.values;
    const send: Statement['send'] = (connection: MysqlConnection, sql, values) => {
      const parsers = settings.parsersOn(connection);
      const adapted =
        parsers || options ? Object.assign({}, parsers, options, { sql, values }) : sql;
      return call(connection, driver, method, adapted, values);
    };
    const statement = { parsed, values, send };
    const isBound = Array.isArray(values) ? values.length > 0 : !!values;
    if (!parsed.parts || !settings.allowsScripts || isBound || executor.takesScripts)
      return executor.submit(statement);
    const results = executor.submitScript(statement, false) as Promise<unknown[][]>;
    if (driver === 'mariadb') return results;
    return results.then((pairs) => [
      pairs.map(([rows]) => rows),
      pairs.map(([, fields]) => fields),
    ]);
  };
}

const eachControl = (method: (sql: string) => unknown) => ({
  beginTransaction: method('START TRANSACTION'),
  commit: method('COMMIT'),
  rollback: method('ROLLBACK'),
});

export function mariadbStandIn(
  connection: object,
  executor: Executor,
  settings: DriverSettings,
): object {
  const submit = submitter('mariadb', executor, settings);
  const method = (name: Method) => (query: string | Options, values?: unknown) =>
    submit(name, query, values);
  return standIn(connection, {
    uuid: undefined,
    query: method('query'),
    execute: method('execute'),
    batch: method('batch'),
    ...eachControl((sql) => () => submit('query', sql)),
    queryStream: (query: string | Options, values?: unknown) =>
      streamOf(submit('query', query, values)),
    prepare: (...call: unknown[]) =>
      executor.bare('A prepared statement of the mariadb driver').prepare(...call),
    importFile: (...call: unknown[]) =>
      executor.bare('importFile of the mariadb driver').importFile(...call),
    end: executor.hangUp,
    close: executor.hangUp,
    destroy: executor.hangUp,
  });
}

function streamOf(answer: Promise<unknown>): Readable {
  answer.catch(() => undefined);
  return Readable.from(
    (async function* () {
      yield* [await answer].flat();
    })(),
  );
}

/** Without a callback, mysql2 answers through events. */
function commandFor(answer: Promise<unknown[]>): EventEmitter {
  let isStreamed = false;
  const stream = () => ((isStreamed = true), streamOf(answer.then(([rows]) => rows)));
  const command = Object.assign(new EventEmitter(), { stream });
  void answer
    .then(
      ([rows]) => [rows].flat().forEach((row) => command.emit('result', row)),
      (error: unknown) => isStreamed || command.emit('error', error),
    )
    .then(() => command.emit('end'));
  return command;
}

export function mysql2StandIn(
  connection: object,
  executor: Executor,
  settings: DriverSettings,
): object {
  const submit = submitter('mysql', executor, settings);
  const method =
    (name: Method) =>
    (query: string | Options, ...rest: unknown[]) => {
      const callback = typeof rest.at(-1) === 'function' ? (rest.pop() as Callback) : undefined;
      const answer = submit(name, query, rest[0]) as Promise<unknown[]>;
      if (!callback) return commandFor(answer);
      deliver(answer, callback, (done, [rows, fields]) => done(null, rows, fields));
      return new EventEmitter();
    };
  const end = (callback?: Callback) => deliver(executor.hangUp(), callback, (done) => done(null));
  const proxy: object = standIn(connection, {
    uuid: undefined,
    query: method('query'),
    execute: method('execute'),
    ...eachControl((sql) => (callback?: Callback) => method('query')(sql, callback ?? (() => {}))),
    promise: (...rest: unknown[]) =>
      (connection as { promise(): object }).promise.apply(proxy, rest as []),
    prepare: (...call: unknown[]) =>
      executor.bare('A prepared statement of the mysql2 driver').prepare(...call),
    end,
    close: end,
    destroy: end,
  });
  return proxy;
}
