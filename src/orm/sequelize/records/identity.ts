import type { Model } from 'sequelize';
import type { AnyModel } from '../internals';

export type { AnyModel };

export function isModel(value: unknown): value is AnyModel {
  return typeof value === 'function' && 'rawAttributes' in value && 'findOne' in value;
}

export function isRecord(value: unknown): value is Model {
  return (
    typeof value === 'object' &&
    value !== null &&
    'dataValues' in value &&
    isModel(value.constructor)
  );
}

export function modelOf(record: Model): AnyModel {
  return record.constructor as AnyModel;
}

export function databaseOf(model: AnyModel): string {
  const { config, options } = model.sequelize as unknown as {
    config: { database?: string };
    options: { storage?: string };
  };
  return options.storage ?? config.database ?? '';
}

/** The same for a model and its scopes (which are subclasses), in any instance of Sequelize. */
export function modelIdentity(model: AnyModel): string {
  return JSON.stringify([model.name, String(model.getTableName())]);
}

/** The primary key's values, or nothing when the record lacks any of them. */
export function keyOf(record: Model): Record<string, unknown> | undefined {
  const entries = modelOf(record).primaryKeyAttributes.map(
    (name) => [name, record.getDataValue(name)] as const,
  );
  const complete = entries.length > 0 && entries.every(([, value]) => value != null);
  return complete ? Object.fromEntries(entries) : undefined;
}

/** Drivers differ on whether a BIGINT is a number or a string, even between insert and select. */
export function comparable(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** What two copies of one row have in common, whichever model of its table read them. A record with no key is only ever itself. */
export function rowIdentity(record: Model): string | Model {
  const key = keyOf(record);
  if (!key) return record;
  const model = modelOf(record);
  const table = [databaseOf(model), String(model.getTableName())];
  return JSON.stringify([...table, ...Object.values(key).map(comparable)]);
}
