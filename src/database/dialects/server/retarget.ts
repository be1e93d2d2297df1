const { raw } = String;
const COMMENT = raw`--[^\S\n][^\n]*|/\*(?!M?!)[^]*?\*/`;
const IF = raw`(?:IF\s+(?:NOT\s+)?EXISTS\s+)?`;
const IDENTIFIER = raw`(?:[\w$]+|\x60[^\x60]+\x60)`;
/** What a table's or a routine's name follows. `EXTRACT(YEAR FROM` is followed by a column. */
const BEFORE_OBJECT = [
  raw`(?<!EXTRACT\s*\(\s*\w+\s+)FROM|JOIN|STRAIGHT_JOIN|INTO|INSERT|REPLACE|UPDATE|IGNORE`,
  raw`LOW_PRIORITY|TABLES?|TRUNCATE|EXISTS|REFERENCES|TO|VIEW|TRIGGER|PROCEDURE|FUNCTION|CALL`,
  raw`(?:INDEX\s+\S+|INSERT|UPDATE|DELETE)\s+ON`,
].join('|');

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function nameAs(name: string, quote: string): string {
  const quoted = quote + name.replaceAll(quote, quote + quote) + quote;
  return raw`(?<![\w$.])(?:${literal(quoted)}|${literal(name)}(?![\w$]))`;
}

function inPostgres(database: string): RegExp {
  const name = nameAs(database, '"');
  const text = raw`\bE'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|--[^\n]*|${COMMENT}`;
  return new RegExp(raw`((?=${name})(?<=\bDATABASE\s+${IF})${name})|${text}`, 'gi');
}

function inMysql(database: string): RegExp {
  const name = nameAs(database, '`');
  const earlierTables = raw`(?:${IDENTIFIER}(?:\.${IDENTIFIER})?\s*,\s*)*`;
  const places = [
    raw`(?<=\b(?:USE|(?:CREATE|ALTER|DROP|REPLACE)\s+(?:DATABASE|SCHEMA))\s+${IF})${name}`,
    raw`(?<=\b(?:TABLES|(?:INDEX|COLUMNS)\s+FROM\s+\S+)\s+(?:FROM|IN)\s+)${name}`,
    raw`(?<=\b(?:${BEFORE_OBJECT})\s+${earlierTables})${name}(?=\s*\.)`,
    // Only a database can lead a name of three parts.
    raw`${name}(?=\.${IDENTIFIER}\.)`,
  ];
  const text = raw`'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"|\x60[^\x60]*\x60|#[^\n]*`;
  return new RegExp(`((?=${name})(?:${places.join('|')}))|${text}|${COMMENT}`, 'gi');
}

/**
 * Replaces a database's name where SQL uses it to reach that database: on MySQL any connection can
 * write to `app.users`. Strings, comments, and tables or aliases of the same name stay as they are.
 */
export function retarget(sql: string, dialect: string, from: string, to: () => string): string {
  if (!from || !sql.includes(from.split(/["`]/)[0])) return sql;
  const pattern = dialect === 'postgres' ? inPostgres(from) : inMysql(from);
  return sql.replace(pattern, (match, name?: string) => (name ? to() : match));
}
