import type { Model } from '../../factory/adapter';
import type { ModelTypes, TypeWriter } from '../model-types';
import { storedColumns, type AnyModel } from './internals';
import { isSequelizeModel } from './orm';

// BIGINT and DECIMAL are missing on purpose: they are numbers or strings, by driver and by whether
// the record was built or loaded.
const typesByKey = new Map(
  Object.entries({
    string: ['STRING', 'CHAR', 'TEXT', 'CITEXT', 'UUID', 'TIME', 'INET', 'CIDR', 'MACADDR'],
    number: ['TINYINT', 'SMALLINT', 'MEDIUMINT', 'INTEGER', 'FLOAT', 'REAL', 'DOUBLE PRECISION'],
    boolean: ['BOOLEAN'],
    Date: ['DATE'],
  }).flatMap(([type, keys]) => keys.map((key) => [key, type])),
);

/** The TypeScript type of a column, for a model that does not declare one. */
function columnType(model: AnyModel, name: string, writer: TypeWriter): string | undefined {
  const column = Object.hasOwn(model.rawAttributes, name) && model.rawAttributes[name];
  if (!column || column.get || column.set) return undefined;
  const { key = '' } = column.type as { key?: string };
  const type =
    key === 'ENUM' ? writer.literals((column.values ?? []).map(String)) : typesByKey.get(key);
  return type && `${type} | null`;
}

export function typeText(model: Model, writer: TypeWriter): ModelTypes | undefined {
  if (!isSequelizeModel(model) || !storedColumns(model)) return undefined;
  return {
    table: String(model.tableName),
    columnType: (name) => columnType(model, name, writer),
    validators: Object.keys(model.options.validate ?? {}),
  };
}
