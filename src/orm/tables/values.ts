// A table's values, as each driver gives them and takes them.
import { types } from 'node:util';
import { holdsJson, type TableColumn } from '../../database/catalogue/catalogue';
import { columnType } from '../../derive/column-type';
import { isPlainObject } from '../../factory/values';
import type { RowDatabase } from '../rows/row-model';

/** As SQLite's own `CURRENT_TIMESTAMP` writes it, with the milliseconds if there are any. */
const sqliteTime = (date: Date): string =>
  date
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');

/** A string stands for JSON's text, as it does for the drivers, unless it is no JSON. */
function jsonText(value: unknown): string {
  if (typeof value !== 'string') return JSON.stringify(value);
  try {
    JSON.parse(value);
    return value;
  } catch {
    return JSON.stringify(value);
  }
}

const hstoreText = (pairs: object): string =>
  Object.entries(pairs)
    .map((pair) => pair.map((part) => JSON.stringify(part)).join('=>'))
    .join(',');

/** What a statement binds for a column. */
export function toColumn({ dialect }: RowDatabase, column: TableColumn, value: unknown): unknown {
  if (value === null) return null;
  if (holdsJson(column)) return jsonText(value);
  if (column.type.endsWith('[]')) return value;
  if (column.type === 'hstore' && isPlainObject(value)) return hstoreText(value);
  if (Array.isArray(value) || isPlainObject(value)) return JSON.stringify(value);
  if (dialect.name !== 'sqlite') return value;
  if (typeof value === 'boolean') return Number(value);
  if (!types.isDate(value)) return value;
  return /^date$/i.test(column.type) ? sqliteTime(value).slice(0, 10) : sqliteTime(value);
}

/** The SQL that gives a column its value from a placeholder. */
export function expressionFor(
  { dialect }: RowDatabase,
  column: TableColumn,
  value: unknown,
  placeholder: string,
): string {
  if (dialect.name === 'sqlite') return placeholder;
  // postgres.js would take JSON's text for a string, and encode it again.
  if (dialect.name === 'postgres' && holdsJson(column))
    return `${placeholder}::text::${column.type}`;
  const isShape = isPlainObject(value) && columnType(column.type).kind === 'geometry';
  return isShape ? `ST_GeomFromGeoJSON(${placeholder})` : placeholder;
}

/** A derived value, of the type in which the driver would read it back. */
export function asDriverGives(database: RowDatabase, column: TableColumn, value: unknown): unknown {
  const { dialect, driver } = database;
  if (value === undefined) return undefined;
  if (dialect.name === 'sqlite') return toColumn(database, column, value);
  if (column.isJsonText && driver === 'mariadb') return JSON.parse(jsonText(value));
  if (typeof value === 'boolean' && dialect.name !== 'postgres') return Number(value);
  if (typeof value === 'string' && /^date$/i.test(column.type)) {
    return new Date(driver === 'postgres' ? value : `${value}T00:00`);
  }
  if (typeof value !== 'number') return value;
  if (/^(numeric|decimal|money)\b/i.test(column.type)) return String(value);
  if (!/^bigint\b/i.test(column.type) || driver === 'mysql2') return value;
  return driver === 'mariadb' ? BigInt(value) : String(value);
}
