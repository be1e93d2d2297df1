import { inspect, types } from 'node:util';
import { createCopier } from 'fast-copy';
import type { Values } from './adapter';
import { rowFacts } from './rows';

/** Holds for object literals of any realm, which `Object.prototype` alone would not. */
export function isPlainObject(value: unknown): value is Values {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether a value is a plain object, and no row that a factory has made. */
export function isPlainData(value: unknown): value is Values {
  return isPlainObject(value) && !rowFacts.has(value);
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

/** A cache that claims to know all but plain data, and gives those values back as they are. */
class SharingCache extends Map<unknown, unknown> {
  override has(value: unknown): boolean {
    return super.has(value) || !(isPlainData(value) || Array.isArray(value) || types.isDate(value));
  }

  override get(value: unknown): unknown {
    return super.get(value) ?? value;
  }
}

/** Copies plain objects, arrays and dates, deeply. Everything else is shared. */
export const copy = createCopier({ createCache: () => new SharingCache() });

/** What a cache holds for `key`, worked out first if need be. */
export function remember<Key, Value>(
  cache: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  work: () => NoInfer<Value>,
): Value {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = work()));
  return value;
}

/** A value in a few words, for a message. */
export function describe(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (typeof value !== 'object' || value === null) return inspect(value);
  if (Array.isArray(value)) return 'an array';
  if (isThenable(value)) return 'a promise';
  if (rowFacts.has(value)) return `a record of ${rowFacts.get(value)!.model.name}`;
  return isPlainObject(value) ? 'an object' : `an instance of ${value.constructor?.name}`;
}

/** A name without its case and underscores, which is how factories are matched with models. */
export function looseName(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}
