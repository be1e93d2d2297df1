import type { Grammar } from '../sql/grammar';
import type { Syntax } from '../sql/mask';
import { isKeyword, tokensOf, type Token } from '../sql/tokens';

export const grammar: Grammar = {
  stringQuotes: "'",
  nameQuotes: '"',
  escapes: 'afterE',
  comments: 'nested',
  hasDollarQuotes: true,
};

export const syntax: Syntax = grammar;

export const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** With `E`, it reads the same whatever `standard_conforming_strings` is. */
export const quoteText = (text: string): string => `E'${text.replace(/['\\]/g, '$&$&')}'`;

/** A `text[]`. */
export function quoteList(texts: Iterable<string>): string {
  const elements = [...texts].map((text) => `"${text.replace(/["\\]/g, '\\$&')}"`);
  return `${quoteText(`{${elements.join()}}`)}::text[]`;
}

/** What stands in dollar quotes may be the body of a `DO`, so it is read as SQL. */
const withBodies: Grammar = { ...grammar, hasDollarQuotes: false };

/** Whether the token comes after `DATABASE`, or `DATABASE IF [NOT] EXISTS`. */
function followsDatabase(tokens: Token[], at: number): boolean {
  let before = at - 1;
  for (const word of ['exists', 'not', 'if']) if (isKeyword(tokens[before], word)) before--;
  return isKeyword(tokens[before], 'database');
}

/** Only a statement about a whole database can reach another than the connection's. */
export function retarget(sql: string, from: string, to: () => string): string {
  if (!from || !/database/i.test(sql)) return sql;
  const tokens = tokensOf(sql, withBodies);
  let result = '';
  let done = 0;
  for (const [at, { kind, value, start, end }] of tokens.entries()) {
    const isName = kind === 'name' || kind === 'word';
    if (!isName || value.toLowerCase() !== from.toLowerCase()) continue;
    if (!followsDatabase(tokens, at)) continue;
    result += sql.slice(done, start) + to();
    done = end;
  }
  return result + sql.slice(done);
}
