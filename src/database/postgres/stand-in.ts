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

export interface PostgresResult {
  command: string;
  rowCount: number | null;
  oid: number | null;
  rows: Row[];
  fields: unknown[];
}

export interface PostgresConnection {
  readonly processID: number;
  query(sql: string): Promise<PostgresResult>;
}

interface Config {
  text?: string;
  values?: unknown[];
  callback?: Callback;
  submit?: unknown;
}

function sender(settings: DriverSettings, config: Config | undefined): Statement['send'] {
  return (connection: { query(...call: unknown[]): void }, text, values) =>
    new Promise((resolve, reject) => {
      const callback = (error: unknown, result: Result) =>
        error ? reject(error) : resolve(result);
      const parsers = settings.parsersOn(connection);
      // The driver is slower with options, and slower still with the object of a spread.
      if (!parsers && !config) connection.query(text, values, callback);
      else connection.query(Object.assign({}, parsers, config, { text, values, callback }));
    });
}

export function postgresStandIn(
  connection: object,
  executor: Executor,
  settings: DriverSettings,
): object {
  return standIn(connection, {
    uuid: undefined,
    query(query: string | Config, ...call: unknown[]) {
      const config = typeof query === 'string' ? undefined : query;
      if (config?.submit)
        return executor.bare('A cursor or stream of the pg driver').query(query, ...call);
      const callback =
        typeof call.at(-1) === 'function' ? (call.pop() as Callback) : config?.callback;
      const values = (call[0] as unknown[] | undefined) ?? config?.values;
      const parsed = parseSql(config ? (config.text ?? '') : (query as string), syntax);
      const statement = {
        parsed,
        values,
        send: sender(settings, config),
      };
      // With values, the server refuses a script as a whole.
      const answer =
        parsed.parts && !values?.length && !executor.takesScripts
          ? executor.submitScript(statement, true)
          : executor.submit(statement);
      if (!callback) return answer;
      return deliver(answer, callback, (done, result) => done(null, result));
    },
    end: (callback?: Callback) =>
      callback ? deliver(executor.hangUp(), callback, (done) => done(null)) : executor.hangUp(),
  });
}
