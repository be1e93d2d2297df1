import { findNamed, type Grammar, type Table } from './catalogue';

export interface Token {
  /** A `name` was quoted, and a `word` was not. */
  kind: 'text' | 'number' | 'name' | 'word' | 'sign';
  /** Without quotes and escapes. */
  value: string;
  start: number;
  end: number;
}

const STANDARD_TEXT = String.raw`'(?:[^']|'')*'`;
const ESCAPED_TEXT = String.raw`'(?:[^'\\]|''|\\[^])*'`;
const QUOTED_NAME = '"(?:[^"]|"")*"|`(?:[^`]|``)*`';

function patternOf({ escapes, hasBracketedNames }: Grammar): RegExp {
  const name = QUOTED_NAME + (hasBracketedNames ? String.raw`|\[[^\]]*\]` : '');
  const parts = [
    String.raw`--.*|/\*[^]*?\*/`,
    `(?<text>${texts[escapes]})`,
    `(?<name>${name})`,
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`,
    String.raw`(?<word>[\p{L}_][\p{L}\p{N}_$]*)`,
    String.raw`(?<sign>::|<=>|->>?|#>>?|@>|<@|&&|[<>!=]=|<>|\|\||!?~~?\*?|\S)`,
  ];
  return new RegExp(parts.join('|'), 'gu');
}

const patterns = new WeakMap<Grammar, RegExp>();
const texts: Record<Grammar['escapes'], string> = {
  none: STANDARD_TEXT,
  afterE: `E${ESCAPED_TEXT}|${STANDARD_TEXT}`,
  // The name of a character set may come first.
  all: String.raw`(?:_\w+)?${ESCAPED_TEXT}`,
};
const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', '%': '\\%', _: '\\_' };

function unquoted(source: string, kind: Token['kind'], grammar: Grammar): string {
  if (kind === 'name') return source.slice(1, -1).replaceAll(source[0].repeat(2), source[0]);
  if (kind !== 'text') return source;
  const inside = source.slice(source.indexOf("'") + 1, -1);
  if (grammar.escapes !== 'all' && source[0] === "'") return inside.replaceAll("''", "'");
  return inside.replace(/''|\\([^])/g, (_, sign = "'") => escapes[sign] ?? sign);
}

export function tokensOf(sql: string, grammar: Grammar): Token[] {
  const pattern = patterns.get(grammar) ?? patternOf(grammar);
  patterns.set(grammar, pattern);
  const tokens: Token[] = [];
  for (const { 0: source, groups = {}, index: start } of sql.matchAll(pattern)) {
    const kind = Object.keys(groups).find((key) => groups[key]) as Token['kind'] | undefined;
    if (!kind) continue;
    tokens.push({
      kind,
      value: unquoted(source, kind, grammar),
      start,
      end: start + source.length,
    });
  }
  return tokens;
}

/** Whether the token is this keyword, given in lower case, or this sign. */
export function isKeyword(token: Token | undefined, keyword: string): boolean {
  const isBare = token?.kind === 'word' || token?.kind === 'sign';
  return isBare && token.value.toLowerCase() === keyword;
}

/** The place of the bracket that closes the one at `open`. */
export function closing(tokens: readonly Token[], open: number): number {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    if (isKeyword(tokens[at], '(')) depth++;
    else if (isKeyword(tokens[at], ')') && --depth === 0) return at;
  }
  return tokens.length - 1;
}

/** The columns of `table` that an expression reads. */
export function columnsIn(sql: string, table: Table, grammar: Grammar): string[] {
  const found = namesIn(sql, grammar).flatMap((name) => findNamed(table.columns, name)?.name ?? []);
  return [...new Set(found)];
}

/** The names in an expression, leaving out those of functions and of types. */
function namesIn(sql: string, grammar: Grammar): string[] {
  const tokens = tokensOf(sql, grammar);
  const isName = ({ kind }: Token, at: number): boolean =>
    (kind === 'name' || kind === 'word') &&
    !isKeyword(tokens[at + 1], '(') &&
    !isKeyword(tokens[at - 1], '::');
  return [...new Set(tokens.filter(isName).map(({ value }) => value))];
}

/** Whether an indexed expression turns a null into a value. */
export const replacesNulls = (sql: string): boolean => /\b(coalesce|ifnull)\s*\(/i.test(sql);
