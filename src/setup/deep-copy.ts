import { createCopier, type State } from 'fast-copy';
import { carryMaker, isPlainRecord } from '../factory/evaluation/default-parents';
import { isRecord, storedModelOf } from '../factory/records';
import { isPlainObject } from '../factory/values';

export interface CopyOptions {
  /** Leaves records as they are, and copies only the data around them. */
  keepRecords?: boolean;
  /** Hears of each object or function that the copy shares with the original. */
  onShared?(value: object): void;
}

/** Private fields cannot be read from outside, so a copy's methods would throw. */
function hasPrivateFields(value: object): boolean {
  for (let at = Object.getPrototypeOf(value); at; at = Object.getPrototypeOf(at)) {
    if (String(at.constructor).includes('this.#')) return true;
  }
  return false;
}

/** Whether this is what a factory made of a class, and yet cannot be copied. */
export function isUncopyableRecord(value: object): boolean {
  return isPlainRecord(value) && !isRecord(value) && hasPrivateFields(value);
}

export const blankLike = (record: object): object =>
  storedModelOf(record).records.blankLike(record);

function blankOf(value: object, keepRecords = false): object | undefined {
  if (isRecord(value)) return keepRecords ? undefined : blankLike(value);
  if (Array.isArray(value)) return [];
  const isData = isPlainObject(value) || (isPlainRecord(value) && !hasPrivateFields(value));
  return isData ? Object.create(Object.getPrototypeOf(value)) : undefined;
}

/** Gives `target` copies of what `source` holds, hidden properties included. */
export function copyInto(target: object, source: object, copy: (value: unknown) => unknown): void {
  const records = isRecord(source) ? storedModelOf(source).records : undefined;
  if (records?.copyInto) return records.copyInto(target, source, copy);
  for (const key of Reflect.ownKeys(source)) {
    const property = Object.getOwnPropertyDescriptor(source, key)!;
    if ('value' in property) property.value = copy(property.value);
    Reflect.defineProperty(target, key, property);
  }
}

/**
 * Copies records and data at any depth, keeping cycles and shared parts. An instance of any other
 * class (a server, a client) cannot be copied soundly and is shared, unless a factory made it.
 */
export function deepCopy<Value>(root: Value, { keepRecords, onShared }: CopyOptions = {}): Value {
  // Objects are filled afterwards, one by one, so that a long chain of records overflows no stack.
  const unfilled: (() => void)[] = [];
  function begin<Part extends object>(value: Part, state: State): Part {
    const blank = blankOf(value, keepRecords);
    state.cache.set(value, blank ?? value);
    if (!blank) {
      onShared?.(value);
      return value;
    }
    carryMaker(value, blank);
    const copyPart = (part: unknown): unknown => {
      if (typeof part === 'function') onShared?.(part);
      return state.copier(part, state);
    };
    unfilled.push(() => copyInto(blank, value, copyPart));
    return blank as Part;
  }
  const copy = createCopier({ methods: { object: begin, array: begin } })(root);
  for (const fill of unfilled) fill();
  return copy;
}
