import type { CatalogueReader } from './catalogue/catalogue';
import type { DriverConnection } from './drivers/kept-connection';
import type { Addon, Wire } from './drivers/wire';
import type { Engine, EngineSettings } from './rollback/engine';
import type { Syntax } from './sql/mask';
import type { Access, ServerAccess, Store } from './store/store';
import type { DialectName } from './store/types';

/** How an `INSERT` of many rows behaves. */
export interface Inserts {
  /** The most bound values that one statement should have. */
  readonly mostParameters: number;
  /** SQL that counts, as `obstacles`, what makes one differ from many of one row in `:table`. */
  readonly obstacles: string;
  /** What the driver tells of the new rows. */
  readonly reports: 'rows' | 'firstId' | 'lastId';
  /** Whether one that fails uses ids up, and if so the SQL that finds the last, by table and column. */
  readonly spendsIds: boolean | { readonly lastSpent: string };
  /** SQL that sets a table's last id, by that id and the table, where rows hold the counters. */
  readonly setLastId?: string;
}

/** All that the rest of the package knows of one database and its driver. */
export interface Dialect {
  readonly name: DialectName;
  /** The packages that can reach it, its usual driver first. */
  readonly drivers: readonly string[];
  /** False where a database is a file. */
  readonly hasServer: boolean;
  readonly syntax: Syntax;
  readonly inserts: Inserts;
  /** Whether two column names that differ in case are two columns. */
  readonly hasCaseSensitiveColumns: boolean;
  /** Whether the driver gives a `BIGINT` as a string, however small. */
  readonly readsBigIntAsText: boolean;
  /** Whether a connection is in a schema other than its database. */
  readonly hasSchemas: boolean;
  /** The options of a table of names that has to fit the oldest server's longest key. */
  readonly narrowTable?: { charset: string; collate: string };

  /** Quotes the name of a table or a column. */
  quote(name: string): string;
  /** What stands for a bound value in a statement. The first has position 1. */
  placeholder(position: number): string;
  /** Connects as an application does, with bound values and the driver's own types. */
  connect(access: ServerAccess, lost: () => void): Promise<DriverConnection>;
  /** Whether a driver's option decides whether and where it connects, rather than how it reads rows. */
  isLoginOption(key: string): boolean;
  /** Replaces a database's name where SQL uses it to reach that database. */
  retarget(sql: string, from: string, to: () => string): string;
  /** Loads what reads the columns, keys and checks. Only the preparing process needs it. */
  catalogueReader(): CatalogueReader;
  /** Loads what follows its drivers' traffic on a socket. */
  wire?(): Wire;
  /** Loads what follows the native addons that open its files. */
  addons?(): Addon[];
  /** What a driver opens to reach one of our databases: its name, or the path of its file. */
  locationOf(folder: string, name: string): string;
  /** Where a database is a file: the absolute path that a driver would open, or `:memory:`. */
  fileAt?(location: string | undefined): string;
  /** The words of the command that opens one of our databases. They hold no password. */
  clientCommand(access: Access, name: string): string[];
  /** Ends the sessions on one of our databases, where it cannot be cloned while it has any. */
  vacate?(access: Access, name: string): Promise<unknown>;
  /** Reaches the place where templates and copies are kept. */
  openStore(access: Access): Store;
  /** Makes what works on the pinned connection. */
  createEngine(settings: EngineSettings): Engine;
}
