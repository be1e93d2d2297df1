import { captures, mask, namePattern, type Syntax } from './mask';

/** A `setting` changes the session and no row. `modes` is `SET TRANSACTION`. */
export type Kind =
  | 'read'
  | 'write'
  | 'setting'
  | 'begin'
  | 'commit'
  | 'rollback'
  | 'savepoint'
  | 'release'
  | 'rollbackTo'
  | 'modes';

/** What the text of a statement tells of it. */
export interface Shape {
  readonly sql: string;
  readonly masked: string;
  readonly verb: string;
  readonly kind: Kind;
  /** The tables that a write changes, as written. Undefined when the text does not tell. */
  readonly tables?: readonly string[];
  /** The statements of a script that has to be taken one by one. */
  readonly parts?: readonly Shape[];
}

const kinds: [Kind, RegExp][] = [
  ['begin', /^(?:begin\b(?!\s+not\s+atomic)|start\s+transaction\b)/],
  ['commit', /^(?:commit|end)\b(?!\s+prepared)/],
  ['rollbackTo', /^rollback(?:\s+(?:work|transaction))?\s+to\b/],
  ['rollback', /^(?:rollback|abort)\b(?!\s+prepared)/],
  ['savepoint', /^savepoint\b/],
  ['release', /^release\b/],
  ['modes', /^set\s+transaction\b(?!\s+snapshot)/],
  ['setting', /^(?:set(?!\s+statement\b)|reset|use)\b/],
  ['read', /^(?:$|show|describe|desc|pragma\b(?![^]*=)|explain\b(?![^]*\banalyze\b))/],
];
const queries = new Set(['select', 'with', 'values', 'table']);
const changesRows = new Set(['insert', 'replace', 'update', 'delete', 'merge', 'truncate']);
const target = new RegExp(
  String.raw`\b(?:(?:insert|replace|merge)(?:\s+\w+){0,2}?\s+into|delete(?:\s+\w+){0,2}?\s+from|truncate(?:\s+table)?|` +
    String.raw`(?<!\b(?:for|key|do|on|then)\s+)update(?:\s+or\s+\w+|\s+ignore|\s+low_priority)*)\s+(?:only\s+)?(${namePattern})`,
  'dg',
);
const furtherName = new RegExp(String.raw`,\s*(${namePattern})`, 'dg');
// MySQL's UPDATE may change each table that it joins.
const changesSeveral = /^update\b(?:(?!\bset\b)[^])*?(?:,|\bjoin\b)/;
const hasBody =
  /^\s*(?:create\b[^(;]*\b(?:trigger|procedure|function|event)\b[^]*\bbegin\b|begin\s+not\s+atomic)/;
// Sequelize puts this before every statement under `prependSearchPath`.
const searchPath = /^set search_path to [^;]*;(?=\s*\S)/;
// On PostgreSQL, `findOrCreate` inserts through a function that it makes and drops in one script.
const guardedInsert = new RegExp(
  String.raw`^\s*create or replace function pg_temp\.testfunc\(out response (${namePattern})`,
  'dg',
);

function classify(sql: string, masked: string): Shape {
  const text = masked.replace(/^[\s(;]+/, '');
  const verb = /^\w*/.exec(text)![0];
  const shape = { sql, masked, verb };
  if (!changesRows.has(verb) && !queries.has(verb)) {
    return { ...shape, kind: kinds.find(([, pattern]) => pattern.test(text))?.[0] ?? 'write' };
  }
  const tables = verb === 'select' ? [] : captures(shape, target).map(([name]) => name!);
  if (verb === 'truncate') tables.push(...captures(shape, furtherName).map(([name]) => name!));
  if (tables.length > 0 && !changesSeveral.test(text)) return { ...shape, kind: 'write', tables };
  const writes = changesRows.has(verb) || /\binto\s+(?!@)/.test(text);
  return { ...shape, kind: writes ? 'write' : 'read' };
}

function split(sql: string, masked: string): Shape[] {
  const parts: Shape[] = [];
  let start = 0;
  for (const { index, 0: piece } of masked.matchAll(/[^;]*(?:;|$)/g)) {
    const end = index + piece.length;
    const text = masked.slice(start, end);
    const inBody = hasBody.test(text) && !/^\s*end\s*;/.test(piece);
    if (end < masked.length && (inBody || text.split('(').length > text.split(')').length))
      continue;
    if (/[^\s;]/.test(text)) parts.push(classify(sql.slice(start, end), text));
    start = end;
  }
  return parts;
}

function read(sql: string, syntax: Syntax): Shape {
  const masked = mask(sql, syntax).replace(searchPath, (prefix) => ' '.repeat(prefix.length));
  if (!/;\s*[^\s;]/.test(masked)) return classify(sql, masked);
  const [[table] = []] = captures({ sql, masked }, guardedInsert);
  if (table) return { sql, masked, verb: 'insert', kind: 'write', tables: [table] };
  const parts = split(sql, masked);
  return parts.length > 1 ? { sql, masked, verb: '', kind: 'write', parts } : classify(sql, masked);
}

const known: Record<Syntax, Map<string, Shape>> = {
  sqlite: new Map(),
  postgres: new Map(),
  mysql: new Map(),
};

/** Cached, since a suite sends the same few texts, with other bound values, over and over. */
export function shapeOf(sql: string, syntax: Syntax): Shape {
  const cache = known[syntax];
  let shape = cache.get(sql);
  if (!shape) {
    shape = read(sql, syntax);
    if (cache.size >= 500) cache.clear();
    if (sql.length < 4000) cache.set(sql, shape);
  }
  return shape;
}

/** Whether a statement opens, ends or configures a transaction or a savepoint. */
export function isControl({ kind }: Shape): boolean {
  return kind !== 'read' && kind !== 'write' && kind !== 'setting';
}
