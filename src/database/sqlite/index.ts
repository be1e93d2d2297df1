import type { Dialect } from '../dialect';
import { openThrough } from './drivers';
import { SqliteEngine } from './engine';
import { databaseAt, fileOf } from './files';
import { SqliteStore } from './store';
import { quote, syntax } from './syntax';

export const sqlite: Dialect = {
  name: 'sqlite',
  drivers: ['sqlite3', 'better-sqlite3'],
  hasServer: false,
  syntax,
  inserts: {
    // Each named parameter is looked up in a list, so statements are best kept short.
    mostParameters: 400,
    obstacles: `SELECT COUNT(*) AS obstacles FROM sqlite_master WHERE tbl_name = :table COLLATE NOCASE
    AND (type IN ('trigger', 'view') OR sql LIKE '%ON CONFLICT%')`,
    reports: 'lastId',
    spendsIds: false,
    setLastId: 'UPDATE sqlite_sequence SET seq = $1 WHERE name = $2',
  },
  hasCaseSensitiveColumns: false,
  readsBigIntAsText: false,
  hasSchemas: false,
  quote,
  placeholder: () => '?',
  connect: ({ driver, login }) => openThrough(driver!, login.database),
  isLoginOption: () => false,
  retarget: (sql) => sql,
  catalogueReader: () => (require('./catalogue') as typeof import('./catalogue')).catalogueReader,
  addons: () => [
    (require('./addon-sqlite3') as typeof import('./addon-sqlite3')).sqlite3,
    (require('./addon-better-sqlite3') as typeof import('./addon-better-sqlite3')).betterSqlite3,
  ],
  locationOf: fileOf,
  fileAt: databaseAt,
  clientCommand: ({ folder }, name) => ['sqlite3', fileOf(folder, name)],
  openStore: (access) => new SqliteStore(access),
  createEngine: (settings) => new SqliteEngine(settings),
};
