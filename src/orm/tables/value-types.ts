// The type in which each driver gives a column's values, with its default settings. The test of this
// file reads a value of each type through each driver.

/** In TypeScript. `takes` is what may also be written to the column. */
export interface ValueType {
  gives: string;
  takes?: string;
}

/** The first pattern that matches a type in SQL decides. What none matches is text. */
type Rules = readonly (readonly [RegExp, ValueType])[];

const text: ValueType = { gives: 'string' };
const number: ValueType = { gives: 'number' };
const digits: ValueType = { gives: 'string', takes: 'number | bigint' };
const date: ValueType = { gives: 'Date', takes: 'string' };
const bytes: ValueType = { gives: 'Buffer', takes: 'Uint8Array | string' };
const flag: ValueType = { gives: 'number', takes: 'boolean' };
const point: ValueType = { gives: '{ x: number; y: number }', takes: 'string | object' };
/** As `JSON.parse` has it: only the application knows the shape. */
const json: ValueType = { gives: 'any' };
const textOfObject: ValueType = { gives: 'string', takes: 'object' };

const INTERVAL_PARTS = ['years', 'months', 'days', 'hours', 'minutes', 'seconds', 'milliseconds'];
const interval = `{ ${INTERVAL_PARTS.map((part) => `${part}?: number; `).join('')}toPostgres(): string; toISO(): string; toISOString(): string }`;

const postgres: Rules = [
  [/^(smallint|integer|oid|real|double precision)$/, number],
  [/^(bigint|numeric|money)\b/, digits],
  [/^boolean$/, { gives: 'boolean' }],
  [/^(date|timestamp)\b/, date],
  [/^bytea$/, bytes],
  [/^jsonb?$/, json],
  [/\b(hstore|geometry|geography)\b/, textOfObject],
];

const pg: Rules = [
  [/^interval\b/, { gives: interval, takes: 'string' }],
  [/^point$/, { ...point, takes: 'string' }],
  [/^circle$/, { gives: '{ x: number; y: number; radius: number }', takes: 'string' }],
  ...postgres,
];

const mysql: Rules = [
  [/^tinyint/, flag],
  [/^(smallint|mediumint|int|float|double|year)\b/, number],
  [/^decimal/, digits],
  [/^(date|datetime|timestamp)\b/, date],
  [/^bit\b/, { gives: 'Buffer', takes: 'number | boolean' }],
  [/^\w*(blob|binary)\b/, bytes],
  [/^json$/, json],
  [/^(multi)?(point|linestring|polygon|geom\w+)$/, json],
];

const mysql2: Rules = [
  [/^bigint/, { gives: 'number', takes: 'bigint | `${number}`' }],
  [/^point$/, point],
  ...mysql,
];

const mariadb: Rules = [
  [/^bigint/, { gives: 'bigint', takes: 'number | `${number}`' }],
  [/^bit\(1\)/, { gives: 'boolean', takes: 'number' }],
  [/^set\(/, { gives: 'string[]', takes: 'string' }],
  ...mysql,
];

/** SQLite stores a value by the words in its column's type, and both drivers give what is stored. */
const sqlite: Rules = [
  [/^tinyint/, flag],
  [/int/, { gives: 'number', takes: 'bigint' }],
  [/char|clob|text/, text],
  [/blob/, { gives: 'Buffer', takes: 'Uint8Array' }],
  [/^(any)?$/, { gives: 'string | number | Buffer', takes: 'bigint | boolean | Date' }],
  [/^bool/, flag],
  [/real|floa|doub|^(numeric|number|dec|money)/, { gives: 'number', takes: '`${number}`' }],
  [/^(date|time)/, { gives: 'string', takes: 'Date' }],
  [/^json/, textOfObject],
];

const rulesByDriver: Record<string, Rules> = {
  ...{ pg, postgres, mysql2, mariadb },
  ...{ sqlite3: sqlite, 'better-sqlite3': sqlite },
};

/** postgres.js asks the server for its types of arrays. pg knows these, and leaves others as text. */
const ARRAYS_OF_PG =
  /^(smallint|integer|bigint|oid|real|double precision|numeric|money|boolean|text|character|uuid|bytea|date|time|timestamp|interval|jsonb?|inet|cidr|macaddr|point|numrange)\b/;

function arrayType(driver: string, sql: string, listed: string | undefined): ValueType {
  const item = valueType(driver, sql, listed);
  const takes = `readonly (${[item.gives, item.takes ?? [], 'null'].flat().join(' | ')})[]`;
  if (driver !== 'pg') return { gives: `(${item.gives})[]`, takes };
  if (!ARRAYS_OF_PG.test(sql)) return { gives: 'string', takes };
  return { gives: sql.startsWith('numeric') ? 'number[]' : `(${item.gives})[]`, takes };
}

/** `listed` is the union of the values that an enum or a check allows, as the column stores them. */
export function valueType(driver: string, sql: string, listed?: string): ValueType {
  if (sql.endsWith('[]')) return arrayType(driver, sql.slice(0, -2), listed);
  if (sql.startsWith('enum(')) return { gives: listed ?? 'string' };
  const rule = rulesByDriver[driver].find(([pattern]) => pattern.test(sql.toLowerCase()));
  return rule?.[1] ?? text;
}
