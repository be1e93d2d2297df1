// How another process finds the row of a fixture.
import { types } from 'node:util';
import { registry } from '../factory/definition/registry';
import type { ModelRecords } from '../factory/model-records';
import { keyOf, storedModel, storedModelOf } from '../factory/records';
import { FactoryError } from '../support/factory-error';

/** A value that is no record, list or plain object, as JSON. */
export type StoredScalar =
  | { date: number }
  | { bigint: string }
  | { bytes: string }
  | { value?: string | number | boolean | null };

export interface Reference {
  model: string;
  table: string;
  database: string;
  key: [string, StoredScalar][];
}

export function storeScalar(value: unknown): StoredScalar | undefined {
  if (types.isDate(value)) return { date: value.getTime() };
  if (types.isUint8Array(value)) return { bytes: Buffer.from(value).toString('hex') };
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (value === undefined) return {};
  const isJson = value === null || ['string', 'number', 'boolean'].includes(typeof value);
  return isJson ? { value: value as string | number | boolean | null } : undefined;
}

export function loadScalar(stored: StoredScalar): unknown {
  if ('date' in stored) return new Date(stored.date);
  if ('bigint' in stored) return BigInt(stored.bigint);
  return 'bytes' in stored ? Buffer.from(stored.bytes, 'hex') : stored.value;
}

export function referenceTo(record: object): Reference {
  const model = storedModelOf(record);
  const key = keyOf(record);
  if (model.stateOf(record) === 'new') {
    throw new FactoryError(`The ${model.name} is not saved. Make it with \`create\`.`);
  }
  if (!key) throw new FactoryError(`The ${model.name} has no primary key to find its row by.`);
  return {
    model: model.name,
    table: model.records.table,
    database: model.records.database,
    // A key of a class, such as a Decimal, is found by its text.
    key: Object.entries(key).map(([name, part]) => [
      name,
      storeScalar(part) ?? { value: String(part) },
    ]),
  };
}

/** Loads the row afresh. The newest model wins, as an application may make them for each test. */
export function findReferenced({
  model: name,
  table,
  database,
  key,
}: Reference): Promise<object | undefined> {
  let records: ModelRecords | undefined;
  // The ORMs after the one that has it need not be loaded.
  for (const orm of registry.orms) {
    const candidates = (orm.modelsNamed?.(name) ?? [])
      .map((model) => storedModel(model).records)
      .filter((each) => each.table === table);
    records = candidates.find((each) => each.database === database) ?? records ?? candidates[0];
    if (records?.database === database) break;
  }
  if (!records) throw new FactoryError(`The model ${name} is not loaded in this test file.`);
  return records.reload(
    Object.fromEntries(key.map(([each, part]) => [each, loadScalar(part)])),
    true,
  );
}
