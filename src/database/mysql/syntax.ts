import { doubled, escaped, type Syntax } from '../sql/mask';
import { COMMENT, IF, nameAs, replaceName } from '../sql/retarget';

const { raw } = String;

export const syntax: Syntax = {
  // MySQL runs what stands in /*! ... */, so only those two marks are comments.
  opaque: new RegExp(
    [
      raw`/\*M?!\d*|/\*[^]*?\*/|\*/|(?:#|--(?=\s))[^\n]*`,
      escaped("'"),
      escaped('"'),
      doubled('`'),
    ].join('|'),
    'g',
  ),
  stringStarts: `'"`,
};

export const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

const IDENTIFIER = raw`(?:[\w$]+|\x60[^\x60]+\x60)`;
/** What a table's or a routine's name follows. `EXTRACT(YEAR FROM` is followed by a column. */
const BEFORE_OBJECT = [
  raw`(?<!EXTRACT\s*\(\s*\w+\s+)FROM|JOIN|STRAIGHT_JOIN|INTO|INSERT|REPLACE|UPDATE|IGNORE`,
  raw`LOW_PRIORITY|TABLES?|TRUNCATE|EXISTS|REFERENCES|TO|VIEW|TRIGGER|PROCEDURE|FUNCTION|CALL`,
  raw`(?:INDEX\s+\S+|INSERT|UPDATE|DELETE)\s+ON`,
].join('|');

function placesOf(database: string): RegExp {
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
 * Any connection can write to `app.users`. Strings, comments, and tables or aliases of the same
 * name stay as they are.
 */
export function retarget(sql: string, from: string, to: () => string): string {
  return replaceName(sql, from, to, placesOf);
}
