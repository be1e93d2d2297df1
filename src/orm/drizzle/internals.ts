// What Drizzle's objects hold, in 0.45 and in 1.0. Its symbols are registered, so none of this needs
// the copy that the application has loaded. test/orms/drizzle.test.mjs fails when one of them moves.
import type { ClientDriver } from '../../database/client-login';
import type { Values } from '../../factory/adapter';

const symbol = (name: string): symbol => Symbol.for(`drizzle:${name}`);

export type Table = Record<symbol, unknown>;
export type Sql = { getSQL(): unknown };

export interface Column {
  name: string;
  /** As `date` or `json`, and in 1.0 as `object date` or `number int32`. */
  dataType: string;
  columnType: string;
  hasDefault: boolean;
  default?: unknown;
  defaultFn?(): unknown;
  onUpdateFn?(): unknown;
  enumValues?: readonly string[];
  enum?: object;
  /** An array's elements in 0.45, and its depth in 1.0. */
  baseColumn?: Column;
  dimensions?: number;
  mapFromDriverValue(value: unknown): unknown;
  mapToDriverValue(value: unknown): unknown;
}

/** A statement that is sent when it is awaited. Each method of its builder gives another. */
export interface Statement extends PromiseLike<Values[]> {
  from(table: Table): Statement;
  values(rows: readonly Values[]): Statement;
  set(values: Values): Statement;
  where(condition: Sql | undefined): Statement;
  orderBy(...order: Sql[]): Statement;
  limit(count: number): Statement;
  returning(): Statement;
  overridingSystemValue(): Statement;
}

export interface Database {
  $client: unknown;
  /** Set by `withReplicas`. */
  $replicas?: Database[];
  session: object;
  /** Only 0.45 spells a column's name here, rather than in the table. */
  dialect: { casing?: { getColumnCasing(column: Column): string; convert(name: string): string } };
  _: {
    fullSchema?: Values;
    schema?: Record<string, { relations: Values }>;
    relations?: Record<string, { table: object; relations: Values }>;
  };
  select(fields?: Values): Statement;
  insert(table: Table): Statement;
  update(table: Table): Statement;
  delete(table: Table): Statement;
}

/** The driver of each kind of session that we can redirect, and Drizzle's folder for it. */
export const sessions: Record<string, { driver: ClientDriver; folder: string } | undefined> = {
  NodePgSession: { driver: 'pg', folder: 'node-postgres' },
  PostgresJsSession: { driver: 'postgres', folder: 'postgres-js' },
  MySql2Session: { driver: 'mysql2', folder: 'mysql2' },
  BetterSQLiteSession: { driver: 'better-sqlite3', folder: 'better-sqlite3' },
};

/** The name of the class of one of Drizzle's objects. */
export function entityKindOf(value: unknown): string | undefined {
  return Object(value).constructor?.[symbol('entityKind')];
}

/** By its session, which also shows through a proxy that makes the database when it is first used. */
export function isDatabase(value: unknown): value is Database {
  try {
    if (typeof value !== 'object' || !entityKindOf(Object(value).session)?.endsWith('Session'))
      return false;
    // Its queries have the session too, and so has its `_`.
    return typeof Object(value).transaction === 'function';
  } catch {
    // A proxy of the application's may refuse a key that it does not know.
    return false;
  }
}

export const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && symbol('IsDrizzleTable') in value;

export const columnsOf = (table: Table): Record<string, Column> =>
  table[symbol('Columns')] as Record<string, Column>;

/** `base` is the name before a table creator has given it a prefix. */
export function namesOf(table: Table): { name: string; base: string; schema?: string } {
  const [name, base, schema] = ['OriginalName', 'BaseName', 'Schema'].map(
    (key) => table[symbol(key)],
  );
  return { name, base, schema } as ReturnType<typeof namesOf>;
}

/** What tells a table from the others, whichever evaluation of its module has made it. */
export function identityOf(table: Table): string {
  const { schema, name } = namesOf(table);
  return `${schema ?? ''}.${name}`;
}

/** What the database was given as its `schema`, or the tables of its `relations`, by name. */
export function schemaOf({ _: { fullSchema = {}, relations = {} } }: Database): Values {
  const related = Object.entries(relations).map(([name, { table }]) => [name, table]);
  return { ...Object(fullSchema.default), ...fullSchema, ...Object.fromEntries(related) };
}
