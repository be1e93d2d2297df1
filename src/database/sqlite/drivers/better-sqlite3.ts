import { types } from 'node:util';
import type { Answer } from '../../drivers/kept-connection';
import { keepDriversTimers } from '../../work/driver-ticks';
import type { FileConnection } from './driver';

interface Database {
  prepare(sql: string): {
    reader: boolean;
    readonly: boolean;
    all(values: unknown[]): Answer['rows'];
    run(values: unknown[]): { changes: number; lastInsertRowid: bigint };
  };
  exec(sql: string): void;
  pragma(name: string, options: { simple: true }): unknown;
  backup(file: string, options: { progress(): number }): Promise<unknown>;
  defaultSafeIntegers(): void;
  unsafeMode(): void;
  close(): void;
}

/** The part of the better-sqlite3 package that we use. */
export type BetterSqlite3 = new (file: string, options: object) => Database;

/** It waits for a lock on the thread that may hold it, so for no longer than sqlite3 does. */
const OPTIONS = { fileMustExist: true, timeout: 1000 };

/** As sqlite3 binds them. This driver refuses booleans and dates, and would store 1 as '1.0'. */
function bindable(value: unknown): unknown {
  const plain = typeof value === 'boolean' || types.isDate(value) ? Number(value) : value;
  return Number.isSafeInteger(plain) ? BigInt(plain as number) : plain;
}

/** A number, as the driver gives by default, unless that would lose digits. */
const narrowed = <Value>(value: Value): Value | number =>
  typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;

export function openBetterSqlite3(Database: BetterSqlite3, file: string): FileConnection {
  const database = new Database(file, OPTIONS);
  database.defaultSafeIntegers();
  // Otherwise the tables that hold a virtual table's rows cannot be written.
  database.unsafeMode();
  const version = (): unknown => database.pragma('schema_version', { simple: true });
  return {
    async query(sql, given = []) {
      const [statement, values] = [database.prepare(sql), given.map(bindable)];
      if (!statement.reader) {
        const { changes, lastInsertRowid } = statement.run(values);
        return { rows: [], changed: changes, lastId: narrowed(lastInsertRowid) };
      }
      const rows = statement.all(values);
      for (const row of rows) for (const key in row) row[key] = narrowed(row[key]);
      return { rows, changed: statement.readonly ? 0 : rows.length };
    },
    exec: async (sql) => void database.exec(sql),
    async overwriteWith(source) {
      keepDriversTimers();
      const [before, from] = [version(), new Database(source, OPTIONS)];
      await from.backup(file, { progress: () => 2 ** 30 }).finally(() => from.close());
      // The driver takes a backup that met a lock for one that is done. A real one moves this on.
      if (version() === before) throw new Error('SQLITE_BUSY: database is locked');
    },
    end: async () => void database.close(),
  };
}
