import type { Syntax } from '../sql/mask';
import { parseSql, type ParsedSql } from '../sql/parse';

/** A driver's answer, in the driver's own form. */
export type Result = unknown;

/** One call of the application on a connection. */
export interface Statement {
  readonly parsed: ParsedSql;
  readonly values?: unknown;
  /** Set on what a commit puts an end to, such as `SET LOCAL`. */
  readonly endsWithTransaction?: boolean;
  /** Makes the same call on a driver's connection, with text and values that may be adapted. */
  send(connection: never, sql: string, values: unknown): Promise<Result>;
}

export function sendOn(connection: object, statement: Statement): Promise<Result> {
  return statement.send(connection as never, statement.parsed.sql, statement.values);
}

export function reword(statement: Statement, sql: string, syntax: Syntax): Statement {
  return { ...statement, parsed: parseSql(sql, syntax) };
}
