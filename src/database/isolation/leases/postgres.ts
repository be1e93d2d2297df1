import type { Row } from '../engines/engine';
import { shapeOf } from '../sql/shape';
import type { Result, Statement } from '../statement';
import { deliver, standIn, type Callback, type DriverSettings, type Line } from './lease';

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

export function leasePostgres(connection: object, line: Line, settings: DriverSettings): object {
  return standIn(connection, {
    uuid: undefined,
    query(query: string | Config, ...call: unknown[]) {
      const config = typeof query === 'string' ? undefined : query;
      if (config?.submit) line.refuse('A cursor or stream of the pg driver');
      const callback =
        typeof call.at(-1) === 'function' ? (call.pop() as Callback) : config?.callback;
      const values = (call[0] as unknown[] | undefined) ?? config?.values;
      const shape = shapeOf(config ? (config.text ?? '') : (query as string), 'postgres');
      const statement = {
        shape,
        values,
        send: sender(settings, config),
      };
      // With values, the server refuses a script as a whole.
      const answer =
        shape.parts && !values?.length
          ? line.submitScript(statement, true)
          : line.submit(statement);
      if (!callback) return answer;
      return deliver(answer, callback, (done, result) => done(null, result));
    },
    end: (callback?: Callback) =>
      callback ? deliver(line.hangUp(), callback, (done) => done(null)) : line.hangUp(),
  });
}
