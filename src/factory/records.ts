// Which values are records of an ORM, and which row each stands for.
import type { Model, ModelAdapter, Values } from './adapter';
import { adapterOf, adapterOfRecord, isOrmModel } from './definition/find-model';
import { registry } from './definition/registry';
import type { ModelRecords } from './model-records';
import { builtRows, rowFacts } from './rows';

/** The adapter of a model that has rows. */
export type StoredModel = ModelAdapter & { readonly records: ModelRecords };

export function hasRows(adapter: ModelAdapter): adapter is StoredModel {
  return adapter.records !== undefined;
}

/** Whether a factory has made the value as a row, or its class is an ORM's model. */
export function isRecord(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  if (rowFacts.has(value)) return true;
  const type: unknown = Object.getPrototypeOf(value)?.constructor;
  return typeof type === 'function' && !('_isMockFunction' in type) && isOrmModel(type);
}

export const storedModel = (model: Model): StoredModel => adapterOf(model) as StoredModel;

export const storedModelOf = (record: object): StoredModel =>
  adapterOfRecord(record) as StoredModel;

/** The primary key's values, or nothing when the record lacks any of them. */
export function keyOf(record: object): Values | undefined {
  const model = adapterOfRecord(record);
  const entries = model.primaryKey.map((name) => [name, model.get(record, name)] as const);
  const complete = entries.length > 0 && entries.every(([, value]) => value != null);
  return complete ? Object.fromEntries(entries) : undefined;
}

/** Drivers differ on whether a BIGINT is a number or a string, even between insert and select. */
export function comparable(value: unknown): string {
  if (ArrayBuffer.isView(value)) {
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex');
  }
  const data: unknown = Object(value).toJSON?.() ?? value;
  return typeof data === 'object' ? JSON.stringify(data) : String(data);
}

/** What two copies of one row share, whichever model read them. A record with no key is only itself. */
export function rowIdentity(record: object): string | object {
  const key = keyOf(record);
  if (!key) return record;
  const { database, table } = storedModelOf(record).records;
  return JSON.stringify([database, table, ...Object.values(key).map(comparable)]);
}

/** The record's row as it is stored, even if soft-deleted. */
export async function storedRow(record: object): Promise<object | undefined> {
  const key = keyOf(record);
  return key && storedModelOf(record).records.reload(key);
}

/** Whether the value is what some ORM takes for one of its models. */
export function isModelSubject(value: unknown): boolean {
  return Object(value) === value && !isRecord(value) && isOrmModel(value as object);
}

/** Reports each record that comes into being, as far as its ORM can tell, until the result is called. */
export function watchRecords(listener: (record: object) => void): () => void {
  const stops = registry.orms.map((orm) => orm.watchRecords?.(listener));
  builtRows.note = listener;
  return () => {
    builtRows.note = undefined;
    for (const stop of stops) stop?.();
  };
}
