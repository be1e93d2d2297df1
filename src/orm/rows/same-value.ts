import { isDeepStrictEqual, types } from 'node:util';
import Big from 'big.js';
import { isPlainObject } from '../../factory/values';

/** Whether SQL cannot be asked to compare a value: a list, or an object of JSON. */
export const isStructured = (value: unknown): boolean =>
  Array.isArray(value) || isPlainObject(value);

function asData(value: unknown): unknown {
  const asText = (_: string, each: unknown): unknown =>
    typeof each === 'bigint' ? String(each) : each;
  try {
    return JSON.parse(typeof value === 'string' ? value : JSON.stringify(value, asText));
  } catch {
    return value;
  }
}

function isSameNumber(one: unknown, other: unknown): boolean {
  const digitsOf = (value: unknown): string => String(typeof value === 'boolean' ? +value : value);
  try {
    return Big(digitsOf(one)).eq(digitsOf(other));
  } catch {
    return false;
  }
}

/** Whether two values are one, as two drivers or two settings of one would give it. */
export function isSameValue(one: unknown, other: unknown): boolean {
  const both = [one ?? null, other ?? null];
  if (both[0] === both[1]) return true;
  if (both.includes(null) || both.every((value) => typeof value === 'string')) return false;
  if (both.some(types.isDate)) return +new Date(one as Date) === +new Date(other as Date);
  if (both.every(types.isUint8Array)) return Buffer.compare(both[0], both[1]) === 0;
  if (both.some(isStructured)) return isDeepStrictEqual(asData(one), asData(other));
  return isSameNumber(one, other) || isDeepStrictEqual(one, other);
}
