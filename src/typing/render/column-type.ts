import type { AnyModel } from '../../orm/sequelize/internals';
import { unionOf } from './syntax';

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
export function columnType(model: AnyModel, name: string): string {
  const column = Object.hasOwn(model.rawAttributes, name) && model.rawAttributes[name];
  if (!column || column.get || column.set) return 'any';
  const { key = '' } = column.type as { key?: string };
  const type = key === 'ENUM' ? unionOf((column.values ?? []).map(String)) : typesByKey.get(key);
  return type === undefined ? 'any' : `${type} | null`;
}
