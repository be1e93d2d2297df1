// What the two addons' connections share. A connection outlives its copy when the project is
// prepared, and where files share a realm, so it is opened again wherever the copy is by then.
import { MISSING_TABLE_ADVICE, type Destination } from '../drivers/destination';
import { databaseAt } from './files';

export type Native = Record<string, (...args: unknown[]) => unknown>;

/** SQLite notices another connection's DDL when it runs a statement, but not when it compiles one. */
export const REREAD_SCHEMA = 'SELECT 1 FROM sqlite_master LIMIT 1';

/** An empty name asks for a temporary database, which is nobody's. */
export function fileNamed(location: unknown): string | undefined {
  return typeof location === 'string' && location ? databaseAt(location) : undefined;
}

/** A URI keeps its parameters, such as `mode=ro`. */
export function relocated(location: string, file: string): string {
  const [parameters] = /(?<=^file:[^?]*)\?.*/.exec(location) ?? [];
  if (!parameters || databaseAt(location) === ':memory:') return file;
  return `file:${file.replace(/[%?#]/g, encodeURIComponent)}${parameters}`;
}

/** Whether a statement sets the connection up, and has to be sent again on a new one. */
export function isSetting(sql: string): boolean {
  return /^\s*pragma\s+(?!user_version|journal_mode)\w+\s*=[^;]*(;\s*)?$/i.test(sql);
}

export function explainMissingTable(error: unknown, destination: Destination): void {
  const { message } = (error ?? {}) as Partial<Error>;
  if (!message?.includes('no such table') || message.includes(MISSING_TABLE_ADVICE)) return;
  destination.noteMissingTable(message);
  const explained = `${message}\n${MISSING_TABLE_ADVICE}`;
  const stack = (error as Error).stack?.replace(message, () => explained);
  Object.assign(error as Error, { message: explained, stack });
}
