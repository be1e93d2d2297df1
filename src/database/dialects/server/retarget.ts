const TEXT = String.raw`'(?:[^'\\]|\\[^])*'`;
const IF = String.raw`(?:IF\s+(?:NOT\s+)?EXISTS\s+)?`;
const BEFORE_TABLE = 'FROM|JOIN|INTO|UPDATE|TABLES?|TRUNCATE|EXISTS|REFERENCES|VIEW|TO|COLUMNS';

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/**
 * Replaces a database's name where SQL uses it to reach that database: on MySQL any connection can
 * write to `app.users`. String literals, and tables or aliases of the same name, stay as they are.
 */
export function retarget(sql: string, dialect: string, from: string, to: () => string): string {
  if (!from || !sql.includes(from.split(/["`]/)[0])) return sql;
  const quote = dialect === 'postgres' ? '"' : '`';
  const quoted = literal(quote + from.replaceAll(quote, quote + quote) + quote);
  const name = `(${quoted}|${literal(from)}(?![\\w$]))`;
  const mysql = dialect !== 'postgres';
  const whole = mysql
    ? String.raw`\bUSE|\bTABLES\s+(?:FROM|IN)|\b(?:CREATE|ALTER|DROP)\s+(?:DATABASE|SCHEMA)`
    : String.raw`\bDATABASE`;
  const places = [String.raw`(?<=(?:${whole})\s+${IF})${name}`];
  if (mysql) {
    places.push(
      String.raw`(?<=\b(?:${BEFORE_TABLE})\s+)${name}(?=\s*\.)`,
      // Only a database can lead a name of three parts.
      String.raw`(?<![\w$.\x60])${name}(?=\.(?:\w+|\x60[^\x60]+\x60)\.)`,
    );
  }
  return sql.replace(new RegExp([TEXT, ...places].join('|'), 'gi'), (match) =>
    match.startsWith("'") && !match.startsWith(from) ? match : to(),
  );
}
