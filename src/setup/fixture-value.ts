import { inspect, types } from 'node:util';
import { isPlainObject } from '../factory/values';
import { records } from './records';
import { SetupError } from './setup-error';

/** What a fixture gave, as JSON, with a reference in place of each record. */
export type StoredValue =
  | { row: string }
  | { list: StoredValue[] }
  | { entries: [string, StoredValue][] }
  | { date: number }
  | { value?: string | number | boolean | null };

export function store(value: unknown): StoredValue {
  if (records.isRecord(value)) return { row: records.referenceTo(value as object) };
  if (Array.isArray(value)) return { list: value.map(store) };
  if (types.isDate(value)) return { date: value.getTime() };
  if (isPlainObject(value)) {
    return { entries: Object.entries(value).map(([key, item]) => [key, store(item)]) };
  }
  if (value === undefined) return {};
  if (value === null || ['string', 'number', 'boolean'].includes(typeof value)) {
    return { value: value as string | number | boolean | null };
  }
  const hint = types.isPromise(value) ? ' Is an `await` missing?' : '';
  throw new SetupError(
    'A fixture gives records, dates and JSON values, alone or in arrays and plain objects, ' +
      `not ${inspect(value, { depth: -1 })}.${hint}`,
  );
}

/** Finds each record afresh. `whenGone` makes the error for a row that has been deleted. */
export async function load(stored: StoredValue, whenGone: () => Error): Promise<unknown> {
  if ('row' in stored) {
    const record = await records.find(stored.row);
    if (!record) throw whenGone();
    return record;
  }
  if ('list' in stored) return Promise.all(stored.list.map((item) => load(item, whenGone)));
  if ('entries' in stored) {
    const entries = stored.entries.map(async ([key, item]) => [key, await load(item, whenGone)]);
    return Object.fromEntries(await Promise.all(entries));
  }
  return 'date' in stored ? new Date(stored.date) : stored.value;
}
