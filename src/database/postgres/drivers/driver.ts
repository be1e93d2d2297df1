import type { Socket } from 'node:net';
import type { DriverConnection } from '../../drivers/kept-connection';
import type { Login } from '../../store/types';

export type Options = Login['options'] & { database: string };

/** What we do through one of PostgreSQL's drivers. */
export interface PostgresDriver {
  /** With `asText`, each value comes as the server wrote it, whatever parsers the driver has. */
  connect(options: Options, asText: boolean, lost: () => void): Promise<DriverConnection>;
  /** Logs in with those settings of a startup message, and takes the socket from the driver. */
  logIn(options: Login['options'], startup: Record<string, string>): Promise<Socket>;
}
