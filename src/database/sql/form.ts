// A statement without its values, which is the same each time that one line of code sends it.
import type { Grammar } from './grammar';
import { isKeyword, tokensOf, type Token } from './tokens';

function isValue({ kind, value }: Token, before: Token | undefined): boolean {
  if (kind === 'text' || kind === 'number') return true;
  // An ORM may name each savepoint after its transaction's random id.
  if (isKeyword(before, 'savepoint')) return true;
  if (kind !== 'word') return kind === 'sign' && value === '?';
  const isListed = before?.kind === 'sign' && '(,='.includes(before.value);
  return /^(?:\$|0x|true$|false$)/i.test(value) || (isListed && /^(?:null|default)$/i.test(value));
}

/** Each token as written, with a blank before it where it had any, and `?` for each value. */
function piecesOf(sql: string, grammar: Grammar): string[] {
  const tokens = tokensOf(sql, grammar);
  const pieces: string[] = [];
  for (const [at, token] of tokens.entries()) {
    const before = tokens[at - 1];
    const gap = before && before.end < token.start ? ' ' : '';
    const isNegative = token.kind === 'number' && !gap && isKeyword(before, '-');
    if (isNegative) pieces.push(pieces.pop()!.replace('-', '?'));
    else if (isValue(token, before)) pieces.push(`${gap}?`);
    else if (token.kind === 'sign' && token.value === "'") return [...pieces, `${gap}?`];
    else pieces.push(gap + sql.slice(token.start, token.end));
  }
  return pieces;
}

/** What statements that differ only in their values, and in how many they list, have in common. */
export function formOf(sql: string, grammar: Grammar): string {
  const kept: string[] = [];
  /** Where the bracket opened that has no other inside it so far. */
  let open: number | undefined;
  for (const piece of piecesOf(sql, grammar)) {
    kept.push(piece);
    const text = piece.trim();
    const endsRow = text === ')' && open !== undefined;
    if (text === '(') open = kept.length - 1;
    if (endsRow) {
      kept.push(kept.splice(open!).join(''));
      open = undefined;
    }
    if (text !== '?' && !endsRow) continue;
    const [previous, comma, item] = kept.slice(-3).map((each) => each.trim());
    if (comma === ',' && item === previous) kept.length -= 2;
  }
  return kept.join('');
}
