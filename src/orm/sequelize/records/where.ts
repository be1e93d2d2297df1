// Sequelize's own forms of a `where`, and the conditions that stand for an association.
import type { Model } from 'sequelize';
import type { Filter, OwnEntry } from '../../../factory/model-records';
import { describeAssociation } from '../associations';
import { storedColumns, type AnyModel, type KeyedAssociation } from '../internals';
import { AND, keysOfOwners, whereOf } from './rows';

const NOT_IN = Symbol.for('notIn');
const OR = Symbol.for('or');
const NOT_EQUAL = Symbol.for('ne');

type Nested = (where: unknown) => Promise<Filter[]>;

/** What `literal`, `where` and `fn` return. */
export function isSql(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.getPrototypeOf(value.constructor ?? Object).name === 'SequelizeMethod';
}

/** An object's entries become a list, since two of them may stand for one column. */
async function operands(value: unknown, nested: Nested): Promise<object[]> {
  if (!Array.isArray(value)) return (await nested(value)).flatMap(whereOf);
  const all: object[] = [];
  for (const one of value) all.push({ [AND]: await operands(one, nested) });
  return all;
}

export async function ownEntry(
  model: AnyModel,
  key: string | symbol,
  value: unknown,
  nested: Nested,
): Promise<OwnEntry | undefined> {
  if (typeof key === 'symbol') return { condition: { [key]: await operands(value, nested) } };
  const condition = { [key]: value };
  // A column of a model that the scope includes. The database knows whether there is one.
  if (/^\$.+\$/.test(key)) return { condition };
  const columns = storedColumns(model);
  const named = (name: string): string | undefined =>
    Object.keys(columns).find((one) => one === name || columns[one].field === name);
  // After a dot comes a path into JSON, and after two colons a cast.
  const attribute = named(key) ?? named(key.split(/\.|::/)[0]);
  return attribute === undefined ? undefined : { attribute, condition };
}

export async function related(
  association: KeyedAssociation,
  records: readonly Model[] | null,
): Promise<object> {
  const { kind, foreignKey, referencedKey, scope: type } = describeAssociation(association);
  if (kind !== 'parent') {
    if (!records)
      return { [referencedKey]: { [NOT_IN]: await keysOfOwners(association, referencedKey) } };
    const keys = records.map((record) => keysOfOwners(association, referencedKey, record));
    return { [referencedKey]: (await Promise.all(keys)).flat() };
  }
  if (records) {
    return { ...type, [foreignKey]: records.map((record) => record.getDataValue(referencedKey)) };
  }
  const ofAnotherType = Object.entries(type).flatMap(([column, own]) => [
    { [column]: null },
    { [column]: { [NOT_EQUAL]: own } },
  ]);
  return { [OR]: [{ [foreignKey]: null }, ...ofAnotherType] };
}
