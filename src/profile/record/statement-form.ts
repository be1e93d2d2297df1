import { mask, type Syntax } from '../../database/sql/mask';

// In masked SQL: a quoted name, which stays, or else a string, a number or a parameter.
const TOKEN = /"_*"|(?:\b[ex])?'_*'|(?<![\w$])\$?\d+(?:\.\d+)?(?:e[+-]?\d+)?\b|\s+/g;

/** A statement without its values, and so the same for each time that one line of code sends it. */
export function formOf(sql: string, syntax: Syntax): string {
  let form = '';
  let copied = 0;
  for (const { 0: token, index } of mask(sql, syntax).matchAll(TOKEN)) {
    if (token.startsWith('"')) continue;
    form += sql.slice(copied, index) + (token.trim() ? '?' : ' ');
    copied = index + token.length;
  }
  return (form + sql.slice(copied))
    .replace(/(?<=[(, ])-\?/g, '?')
    .replace(/(\?|\bNULL\b|\bDEFAULT\b)(, ?(\?|NULL\b|DEFAULT\b))+/g, '?')
    .replace(/\(\?\)(, ?\(\?\))+/g, '(?)')
    .replace(/\bSAVEPOINT \S+/i, 'SAVEPOINT ?')
    .replace(/[ ;]+$/, '')
    .trim();
}
