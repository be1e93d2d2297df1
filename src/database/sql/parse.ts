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
export interface ParsedSql {
  readonly sql: string;
  readonly masked: string;
  readonly verb: string;
  readonly kind: Kind;
  /** The tables that a write changes, as written. Undefined when the text does not tell. */
  readonly tables?: readonly string[];
  /** The statements of a script that has to be taken one by one. */
  readonly parts?: readonly ParsedSql[];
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
    String.raw`(?<!\b(?:for|key|do|on|then)\s+)update(?:\s+or\s+\w+|\s+ignore|\s+low_priority){0,2})\s+(?:only\s+)?(${namePattern})`,
  'dg',
);
const furtherName = new RegExp(String.raw`,\s*(${namePattern})`, 'dg');
/** PostgreSQL's COPY into a table, and MySQL's LOAD DATA. */
const loadedTable = new RegExp(
  String.raw`^\s*(?:copy\s+|load\s+(?:data|xml)\b[^;]{0,2000}?\binto\s+table\s+)(${namePattern})`,
  'dg',
);
const copiesOut = /^(?![^]*\b(?:insert|update|delete|merge)\b)[^]*\bto\s+stdout\b/;
const startsProgram =
  /^\s*(?:create\b[^(;]*\b(?:trigger|procedure|function|event)\b|begin\s+not\s+atomic)/;

/** MySQL's UPDATE may change each table that it joins. */
function changesSeveral(text: string): boolean {
  return /^update\b/.test(text) && /,|\bjoin\b/.test(text.split(/\bset\b/, 1)[0]);
}

function classify(sql: string, masked: string): ParsedSql {
  const text = masked.replace(/^[\s(;]+/, '');
  const verb = /^\w*/.exec(text)![0];
  const parsed = { sql, masked, verb };
  const namesAt = (pattern: RegExp): string[] => captures(parsed, pattern).map(([name]) => name!);
  if (verb === 'copy' && copiesOut.test(text)) return { ...parsed, kind: 'read' };
  const loaded = verb === 'copy' || verb === 'load' ? namesAt(loadedTable) : [];
  if (loaded.length > 0) return { ...parsed, kind: 'write', tables: loaded };
  if (!changesRows.has(verb) && !queries.has(verb)) {
    return { ...parsed, kind: kinds.find(([, pattern]) => pattern.test(text))?.[0] ?? 'write' };
  }
  let tables = verb === 'select' ? [] : namesAt(target);
  if (verb === 'truncate') tables = tables.concat(namesAt(furtherName));
  if (tables.length > 0 && !changesSeveral(text)) return { ...parsed, kind: 'write', tables };
  const writes = changesRows.has(verb) || /\binto\s+(?!@)/.test(text);
  return { ...parsed, kind: writes ? 'write' : 'read' };
}

/** A semicolon ends a statement, except in brackets and in the body of a trigger or routine. */
function split(sql: string, masked: string): ParsedSql[] {
  const parts: ParsedSql[] = [];
  let statement = { start: 0, depth: 0, isProgram: false, hasBody: false };
  for (const { index, 0: piece } of masked.matchAll(/[^;]*(?:;|$)/g)) {
    const end = index + piece.length;
    if (index === statement.start) statement.isProgram = startsProgram.test(piece);
    statement.hasBody ||= statement.isProgram && /\bbegin\b/.test(piece);
    statement.depth += piece.split('(').length - piece.split(')').length;
    const isInBody = statement.hasBody && !/^\s*end\s*;/.test(piece);
    if (end < masked.length && (isInBody || statement.depth > 0)) continue;

    const text = masked.slice(statement.start, end);
    if (/[^\s;]/.test(text)) parts.push(classify(sql.slice(statement.start, end), text));
    statement = { start: end, depth: 0, isProgram: false, hasBody: false };
  }
  return parts;
}

function read(sql: string, syntax: Syntax): ParsedSql {
  const { preamble, scriptedInsert } = syntax;
  let masked = mask(sql, syntax);
  if (preamble) masked = masked.replace(preamble, (text) => ' '.repeat(text.length));
  if (!/;\s*[^\s;]/.test(masked)) return classify(sql, masked);
  const [[table] = []] = scriptedInsert ? captures({ sql, masked }, scriptedInsert) : [];
  if (table) return { sql, masked, verb: 'insert', kind: 'write', tables: [table] };
  const parts = split(sql, masked);
  return parts.length > 1 ? { sql, masked, verb: '', kind: 'write', parts } : classify(sql, masked);
}

const known = new Map<Syntax, Map<string, ParsedSql>>();

/** Cached, since a suite sends the same few texts, with other bound values, over and over. */
export function parseSql(sql: string, syntax: Syntax): ParsedSql {
  let cache = known.get(syntax);
  if (!cache) known.set(syntax, (cache = new Map()));
  let parsed = cache.get(sql);
  if (!parsed) {
    parsed = read(sql, syntax);
    if (cache.size >= 500) cache.clear();
    if (sql.length < 4000) cache.set(sql, parsed);
  }
  return parsed;
}

/** Whether a statement opens, ends or configures a transaction or a savepoint. */
export function isControl({ kind }: ParsedSql): boolean {
  return kind !== 'read' && kind !== 'write' && kind !== 'setting';
}
