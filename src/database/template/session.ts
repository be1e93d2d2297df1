import type { Query } from '../catalogue/catalogue';
import type { Dialect } from '../dialect';
import { plainSession } from '../drivers/admin-connection';
import type { ServerAccess } from '../store/store';

/** Statements that follow one another on one connection. */
export interface Session {
  readonly query: Query;
  execute(sql: string): Promise<unknown>;
}

/**
 * Does the work on a connection of our own, which no hook redirects, and which has the settings
 * that an application's would. `database` is a name, or the path of a file.
 */
export async function inSession<Result>(
  dialect: Dialect,
  { driver, login }: ServerAccess,
  database: string,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const connection = plainSession(dialect, { driver, login: { ...login, database } });
  const query = async (sql: string): Promise<never> => (await connection.send(sql)).rows as never;
  return work({ query, execute: query }).finally(() => connection.close());
}
