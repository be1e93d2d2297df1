import { types } from 'node:util';
import type { Answer } from '../../drivers/kept-connection';
import { parseSql } from '../../sql/parse';
import { syntax } from '../syntax';
import type { FileConnection } from './driver';

type Callback = (error: Error | null, result?: unknown) => void;
type Ran = (this: { lastID: number; changes: number }, error: Error | null) => void;

/** The part of the sqlite3 package that we use. */
export interface SqliteDriver {
  OPEN_READWRITE: number;
  Database: new (file: string, mode: number, opened: Callback) => SqliteConnection;
}

export interface SqliteConnection {
  open: boolean;
  exec(sql: string, done: Callback): void;
  all(sql: string, values: unknown, done: Callback): void;
  run(sql: string, values: unknown, done: Ran): void;
  close(done: Callback): void;
  interrupt(): void;
  /** Added by our hook on the addon. */
  setUp?(sql: string): void;
  backup(...args: [file: string, from: 'main', to: 'main', toFile: boolean, started: Callback]): {
    step(pages: number, done: Callback): void;
    finish(done: Callback): void;
  };
}

export function call(start: (done: Callback) => void): Promise<unknown> {
  return new Promise((resolve, reject) =>
    start((error, result) => (error ? reject(error) : resolve(result))),
  );
}

/** The driver would bind a `bigint` as null. A column of integers takes its digits as one. */
const bindable = (value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : types.isDate(value) ? value.getTime() : value;

export async function openSqlite3(driver: SqliteDriver, file: string): Promise<FileConnection> {
  let database!: SqliteConnection;
  await call((done) => (database = new driver.Database(file, driver.OPEN_READWRITE, done)));
  return {
    // The driver gives either the rows or the count.
    async query(sql, given = []) {
      const values = given.map(bindable);
      const { tables, masked } = parseSql(sql, syntax);
      if (!tables || /\breturning\b/.test(masked)) {
        const rows = (await call((done) => database.all(sql, values, done))) as Answer['rows'];
        return { rows, changed: tables ? rows.length : 0 };
      }
      return new Promise((resolve, reject) =>
        database.run(sql, values, function (error) {
          if (error) reject(error);
          else resolve({ rows: [], changed: this.changes, lastId: this.lastID });
        }),
      );
    },
    enforceKeys: () => database.setUp?.('PRAGMA foreign_keys = ON'),
    exec: async (sql) => void (await call((done) => database.exec(sql, done))),
    async overwriteWith(source) {
      let backup!: ReturnType<SqliteConnection['backup']>;
      await call((done) => (backup = database.backup(source, 'main', 'main', false, done)));
      await call((done) => backup.step(-1, done)).finally(() =>
        call((done) => backup.finish(done)),
      );
    },
    end: async () => void (await call((done) => database.close(done))),
  };
}
