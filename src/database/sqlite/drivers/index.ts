import { openBetterSqlite3, type BetterSqlite3 } from './better-sqlite3';
import type { FileConnection } from './driver';
import { openSqlite3, type SqliteDriver } from './sqlite3';

/** Opens a file that exists. */
export async function openThrough(module: object, file: string): Promise<FileConnection> {
  return 'OPEN_READWRITE' in module
    ? openSqlite3(module as SqliteDriver, file)
    : openBetterSqlite3(module as BetterSqlite3, file);
}
