import { types } from 'node:util';
import { carryMaker, isPlainRecord } from '../factory/evaluation/default-parents';
import { isPlainObject } from '../factory/values';
import { records } from './records';

type Copy = (value: unknown) => unknown;
/** An empty copy and the step that fills it: in two steps, so that a cycle finds the copy. */
type Blank = [blank: object, fill?: () => void];

function copyProperties(blank: object, source: object, copy: Copy): void {
  for (const key of Reflect.ownKeys(source)) {
    const property = Object.getOwnPropertyDescriptor(source, key)!;
    if ('value' in property) property.value = copy(property.value);
    Object.defineProperty(blank, key, property);
  }
}

function blankOf(value: object, copy: Copy): Blank | undefined {
  if (records.isRecord(value)) {
    const blank = records.blankLike(value);
    return [blank, () => records.copyInto(blank, value, copy)];
  }
  if (types.isDate(value)) return [new Date(value.getTime())];
  if (Buffer.isBuffer(value)) return [Buffer.from(value)];
  if (types.isTypedArray(value)) return [value.slice()];
  if (types.isMap(value)) {
    const map = new Map();
    return [map, () => value.forEach((item, key) => map.set(copy(key), copy(item)))];
  }
  if (types.isSet(value)) {
    const set = new Set();
    return [set, () => value.forEach((item) => set.add(copy(item)))];
  }
  if (!Array.isArray(value) && !isPlainObject(value) && !isPlainRecord(value)) return undefined;
  const blank = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
  return [blank, () => copyProperties(blank, value, copy)];
}

/**
 * Copies records and data at any depth, keeping cycles and shared parts. An instance of any other
 * class (a server, a client) cannot be copied soundly and is shared, unless a factory made it.
 */
export function deepCopy<Value>(root: Value): Value {
  const copies = new Map<object, object>();
  const fills: (() => void)[] = [];
  const copy: Copy = (value) => {
    if (typeof value !== 'object' || value === null) return value;
    const known = copies.get(value);
    if (known) return known;
    const [blank, fill] = blankOf(value, copy) ?? [value];
    copies.set(value, blank);
    carryMaker(value, blank);
    if (fill) fills.push(fill);
    return blank;
  };
  const result = copy(root);
  for (let fill = fills.pop(); fill; fill = fills.pop()) fill();
  return result as Value;
}
