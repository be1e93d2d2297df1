import { inspect, types } from 'node:util';
import { isRecord } from '../factory/records';
import { isPlainObject } from '../factory/values';
import {
  findReferenced,
  loadScalar,
  referenceTo,
  storeScalar,
  type Reference,
  type StoredScalar,
} from './reference';
import { SetupError } from './setup-error';

/** What a fixture gave, as JSON, with a reference in place of each record. */
export type StoredValue =
  | { row: Reference }
  | { list: StoredValue[] }
  | { entries: [string, StoredValue][] }
  | StoredScalar;

export function store(value: unknown): StoredValue {
  if (isRecord(value)) return { row: referenceTo(value) };
  if (Array.isArray(value)) return { list: value.map(store) };
  if (isPlainObject(value)) {
    return { entries: Object.entries(value).map(([key, item]) => [key, store(item)]) };
  }
  const scalar = storeScalar(value);
  if (scalar) return scalar;
  const hint = types.isPromise(value) ? ' Is an `await` missing?' : '';
  throw new SetupError(
    'A fixture gives records, dates, bigints, bytes and JSON values, alone or in arrays and plain objects, ' +
      `not ${inspect(value, { depth: -1 })}.${hint}`,
  );
}

/** Finds each record afresh. `whenGone` makes the error for a row that has been deleted. */
export async function load(stored: StoredValue, whenGone: () => Error): Promise<unknown> {
  if ('row' in stored) {
    const record = await findReferenced(stored.row);
    if (!record) throw whenGone();
    return record;
  }
  if ('list' in stored) return Promise.all(stored.list.map((item) => load(item, whenGone)));
  if ('entries' in stored) {
    const entries = stored.entries.map(async ([key, item]) => [key, await load(item, whenGone)]);
    return Object.fromEntries(await Promise.all(entries));
  }
  return loadScalar(stored);
}
