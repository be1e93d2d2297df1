import { comments, doubled, escaped, namePattern, type Syntax } from '../sql/mask';
import { COMMENT, IF, nameAs, replaceName } from '../sql/retarget';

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

function placesOf(database: string): RegExp {
  const name = nameAs(database, '"');
  const text = raw`\bE'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|--[^\n]*|${COMMENT}`;
  return new RegExp(raw`((?=${name})(?<=\bDATABASE\s+${IF})${name})|${text}`, 'gi');
}

/** Only a statement about a whole database can reach another than the connection's. */
export function retarget(sql: string, from: string, to: () => string): string {
  return replaceName(sql, from, to, placesOf);
}
