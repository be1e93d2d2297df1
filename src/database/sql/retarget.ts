// What the dialects share for finding a database's name in SQL.
const { raw } = String;
export const COMMENT = raw`--[^\S\n][^\n]*|/\*(?!M?!)[^]*?\*/`;
export const IF = raw`(?:IF\s+(?:NOT\s+)?EXISTS\s+)?`;

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** A pattern for the name, bare or in those quotes. */
export function nameAs(name: string, quote: string): string {
  const quoted = quote + name.replaceAll(quote, quote + quote) + quote;
  return raw`(?<![\w$.])(?:${literal(quoted)}|${literal(name)}(?![\w$]))`;
}

/**
 * Replaces the first group of each match of `patternFor(from)`. Its other matches are the strings
 * and comments, which stay as they are.
 */
export function replaceName(
  sql: string,
  from: string,
  to: () => string,
  patternFor: (name: string) => RegExp,
): string {
  if (!from || !sql.includes(from.split(/["`]/)[0])) return sql;
  return sql.replace(patternFor(from), (match, name?: string) => (name ? to() : match));
}
