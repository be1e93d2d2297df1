import type { Model } from 'sequelize';
import { findDialect } from '../../database/dialects';
import { refuseMethods } from '../../factory/plain-adapter';
import { realmState } from '../../support/realm-state';
import {
  associationsOf,
  dataOf,
  markSaved,
  storedColumns,
  timestampsOf,
  type AnyModel,
} from './internals';

const stubs = realmState('stubs', () => new WeakSet<object>());
const databaseMethods = [
  'save',
  'update',
  'destroy',
  'restore',
  'reload',
  'increment',
  'decrement',
];

/** Whether the record came from `buildStubbed`. */
export function isStub(record: object): boolean {
  return stubs.has(record);
}

function keyOfType(model: AnyModel, column: string, id: number): unknown {
  const { type } = storedColumns(model)[column];
  const name = typeof type === 'string' ? type.toUpperCase() : type.key;
  if (name.startsWith('UUID')) return `00000000-0000-4000-8000-${String(id).padStart(12, '0')}`;
  if (/CHAR|STRING|TEXT/.test(name)) return String(id);
  if (name === 'BLOB') return Buffer.from(String(id));
  if (name.startsWith('DATE')) {
    const day = new Date(Date.UTC(2000, 0, id));
    return name === 'DATEONLY' ? day.toISOString().slice(0, 10) : day;
  }
  const isText = name === 'BIGINT' && findDialect(model.sequelize?.getDialect())?.readsBigIntAsText;
  return isText ? String(id) : id;
}

/** Returns what turns a built record of `model` into a stub. */
export function stubber(model: AnyModel): (record: Model, nextId: () => number) => void {
  const accessors = associationsOf(model).flatMap((each) => Object.values(each.accessors));
  const refusals = refuseMethods([...databaseMethods, ...accessors], model.name);
  const columns = Object.keys(model.rawAttributes);
  const keys = Object.entries(storedColumns(model))
    .filter(([, { primaryKey, autoIncrement }]) => primaryKey || autoIncrement)
    .map(([column]) => column);
  const { createdAt, updatedAt } = timestampsOf(model);
  return (record, nextId) => {
    const data = dataOf(record);
    for (const column of keys) data[column] ??= keyOfType(model, column, nextId());
    const now = Date.now();
    for (const column of [createdAt, updatedAt]) if (column) data[column] ??= new Date(now);
    markSaved(record, columns);
    stubs.add(Object.defineProperties(record, refusals));
  };
}
