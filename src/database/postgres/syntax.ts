import { comments, doubled, escaped, namePattern, type Syntax } from '../sql/mask';

const { raw } = String;

export const syntax: Syntax = {
  opaque: new RegExp(
    [
      comments,
      raw`(?<=\b[eE])${escaped("'")}`,
      doubled("'"),
      doubled('"'),
      raw`(?<!\w)(\$(?:[A-Za-z_]\w*)?\$)[^]*?\1`,
    ].join('|'),
    'g',
  ),
  stringStarts: "'$",
  // An ORM may put this before every statement.
  preamble: /^set search_path to [^;]*;(?=\s*\S)/,
  // A find-or-create inserts through a function that it makes and drops in one script.
  scriptedInsert: new RegExp(
    raw`^\s*create or replace function pg_temp\.testfunc\(out response (${namePattern})`,
    'dg',
  ),
};

export const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const quoteText = (text: string): string => `E'${text.replace(/['\\]/g, '$&$&')}'`;

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Its first group is the name. Its other matches are the strings and comments. */
function placesOf(database: string): RegExp {
  const name = raw`(?<![\w$.])(?:${literal(quote(database))}|${literal(database)}(?![\w$]))`;
  const before = raw`(?<=\bDATABASE\s+(?:IF\s+(?:NOT\s+)?EXISTS\s+)?)`;
  const text = raw`\bE'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|${comments}`;
  return new RegExp(`((?=${name})${before}${name})|${text}`, 'gi');
}

/** Only a statement about a whole database can reach another than the connection's. */
export function retarget(sql: string, from: string, to: () => string): string {
  if (!from || !sql.includes(from.split('"')[0])) return sql;
  return sql.replace(placesOf(from), (match, name?: string) => (name ? to() : match));
}
