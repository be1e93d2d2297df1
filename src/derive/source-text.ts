import { types } from 'node:util';
import { isPlainObject } from '../factory/values';
import type { RequiredColumn } from './requirements';

/** The inside of a string literal, as JSON escapes it, and safe in any source file. */
function escaped(text: string): string {
  return JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\./g, (pair) => (pair === '\\"' ? '"' : pair))
    .replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}

export function quoted(text: string): string {
  return `'${escaped(text).replaceAll("'", "\\'")}'`;
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

export function keyText(name: string): string {
  if (name === '__proto__') return `[${quoted(name)}]`;
  return isIdentifier(name) ? name : quoted(name);
}

export function literal(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Buffer.isBuffer(value)) {
    const isText = /^[ -~]*$/.test(value.toString());
    return `Buffer.from(${isText ? quoted(value.toString()) : `${quoted(value.toString('hex'))}, 'hex'`})`;
  }
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if ('toISOString' in value) return `new Date(${quoted((value as Date).toISOString())})`;
  const entries = Object.entries(value).map(([key, item]) => `${keyText(key)}: ${literal(item)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}

/** An instance of an ORM's own class, such as a decimal, has none. */
function hasLiteral(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return value !== undefined;
  if (Buffer.isBuffer(value) || types.isDate(value)) return true;
  return (Array.isArray(value) || isPlainObject(value)) && Object.values(value).every(hasLiteral);
}

const samples = [1, 2, 9, 10, 99, 100, 1000];

/** A short expression in `n` that gives the column's values, if there is one. */
function formula({ valueAt }: RequiredColumn): string | undefined {
  const first = valueAt(1);
  const holds = (expected: (n: number) => unknown) =>
    samples.every((n) => literal(valueAt(n)) === literal(expected(n)));
  if (typeof first === 'number' && holds((n) => first + n - 1)) {
    return first === 1 ? 'n' : `${first - 1} + n`;
  }
  if (typeof first !== 'string') return undefined;
  const inTemplate = (text: string) => escaped(text).replace(/`|\$\{/g, '\\$&');
  for (const { 0: digits, index } of first.matchAll(/\d+/g)) {
    const [before, after] = [first.slice(0, index), first.slice(index + digits.length)];
    const framed = (counter: string) =>
      `\`${inTemplate(before)}\${${counter}}${inTemplate(after)}\``;
    if (holds((n) => before + n + after)) return framed('n');
    if (holds((n) => before + String(n).padStart(digits.length, '0') + after)) {
      return framed(`String(n).padStart(${digits.length}, '0')`);
    }
  }
  return undefined;
}

/** The column's attribute as a person would write it. `undefined` when that would not be short. */
export function attributeText(column: RequiredColumn): string | undefined {
  if (!column.unique) {
    const value = column.valueAt(1);
    return hasLiteral(value) ? literal(value) : undefined;
  }
  const expression = formula(column);
  return expression && `sequence((n) => ${expression})`;
}
