import type { Syntax } from './sql/mask';
import { shapeOf, type Shape } from './sql/shape';

/** A driver's answer, in the driver's own form. */
export type Result = unknown;

/** One call of the application on a connection. */
export interface Statement {
  readonly shape: Shape;
  readonly values?: unknown;
  /** Set on what a commit puts an end to, such as `SET LOCAL`. */
  readonly endsWithTransaction?: boolean;
  /** Makes the same call on a driver's connection, with text and values that may be adapted. */
  send(connection: never, sql: string, values: unknown): Promise<Result>;
}

export function sendOn(connection: object, statement: Statement): Promise<Result> {
  return statement.send(connection as never, statement.shape.sql, statement.values);
}

export function reword(statement: Statement, sql: string, syntax: Syntax): Statement {
  return { ...statement, shape: shapeOf(sql, syntax) };
}
