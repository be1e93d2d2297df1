import { inspect, types } from 'node:util';
import type { Values } from './adapter';

/** Holds for object literals of any realm, which `Object.prototype` alone would not. */
export function isPlainObject(value: unknown): value is Values {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

export function isAsyncFunction(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction'
  );
}

/** Assigns a key of the user's choosing, which may be `__proto__`. */
export function put(target: object, key: string, value: unknown): void {
  if (key !== '__proto__') (target as Values)[key] = value;
  else {
    const data = { value, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(target, key, data);
  }
}

/** Copies plain objects, arrays and dates, deeply. Everything else is shared. */
export function copy<Value>(value: Value, copies?: Map<unknown, unknown>): Value {
  if (typeof value !== 'object' || value === null) return value;
  const isArray = Array.isArray(value);
  if (!isArray && !isPlainObject(value)) {
    return types.isDate(value) ? (new Date(value.getTime()) as Value) : value;
  }
  if (copies?.has(value)) return copies.get(value) as Value;
  const result = (isArray ? value.slice() : { ...value }) as Values;
  for (const key of Object.keys(result)) {
    const item = result[key];
    if (typeof item !== 'object' || item === null) continue;
    copies ??= new Map();
    put(result, key, copy(item, copies.set(value, result)));
  }
  return result as Value;
}

/** A value in a few words, for a message. */
export function describe(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (typeof value !== 'object' || value === null) return inspect(value);
  if (Array.isArray(value)) return 'an array';
  if (isThenable(value)) return 'a promise';
  return isPlainObject(value) ? 'an object' : `an instance of ${value.constructor?.name}`;
}

/** A name without its case and underscores, which is how factories are matched with models. */
export function looseName(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}
