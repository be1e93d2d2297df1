// Turns the `where` that a test wrote into one that Sequelize takes, and checks each name in it.
import { types } from 'node:util';
import type { Model } from 'sequelize';
import { associationsOf, storedColumns } from '../../src/sequelize/internals';
import type { KeyedAssociation } from '../../src/sequelize/internals';
import { isRecord, modelOf, type AnyModel } from '../../src/sequelize/records/identity';
import { keysOfOwners, storedRow } from '../../src/sequelize/records/rows';
import { declarationOf } from '../../src/setup/handle';
import { MatcherError } from './matcher-error';
import { printValue, shorten } from './print';
import { asFindable, asName, wrongKind } from './subjects';

/** One entry of a `where`. A row matches when all of them hold. */
export interface Condition {
  /** The key as the test wrote it. */
  label: string;
  printed: string;
  /** The attribute to show beside a row, if the entry is about one. */
  attribute?: string;
  value?: unknown;
  where: object;
}

// Sequelize's operators are registered symbols, so no copy of it has to be loaded for them.
const NOT_IN = Symbol.for('notIn');
export const AND = Symbol.for('and');

type Entries = Record<string | symbol, unknown>;

const labelOf = (key: string | symbol): string =>
  typeof key === 'symbol' ? `[Op.${key.description}]` : key;

/** By its prototype's depth, because under Jest there is more than one `Object`. */
function isPlain(value: unknown): value is Entries {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** What `literal`, `where` and `fn` return. */
function isSql(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return Object.getPrototypeOf(value.constructor ?? Object).name === 'SequelizeMethod';
}

const resolved = (value: unknown): unknown =>
  declarationOf(value) ? (value as () => unknown)() : value;

function print(value: unknown): string {
  if (isSql(value)) return '<SQL>';
  if (Array.isArray(value)) return `[${value.slice(0, 20).map(print).join(', ')}]`;
  if (!isPlain(value)) return printValue(resolved(value));
  const entries = Reflect.ownKeys(value).map((key) => `${labelOf(key)}: ${print(value[key])}`);
  return `{ ${entries.join(', ')} }`;
}

class WhereReader {
  constructor(
    private readonly matcher: string,
    private readonly model: AnyModel,
  ) {}

  async conditions(where: unknown): Promise<Condition[]> {
    if (isSql(where)) return [{ label: 'the SQL', printed: print(where), where }];
    if (!isPlain(where)) throw wrongKind(this.matcher, 'a where, such as { id: 1 }', where);
    const conditions: Condition[] = [];
    for (const key of Reflect.ownKeys(where)) {
      const [label, value] = [labelOf(key), resolved(where[key])];
      const printed = `${label}: ${shorten(print(value), 80)}`;
      conditions.push({ label, printed, value, ...(await this.entry(key, value)) });
    }
    return conditions;
  }

  private async entry(
    key: string | symbol,
    value: unknown,
  ): Promise<Pick<Condition, 'attribute' | 'where'>> {
    if (typeof key === 'symbol') return { where: { [key]: await this.operands(value) } };
    const { model, matcher } = this;
    const associations = associationsOf(model);
    const columns = storedColumns(model);
    const association = associations.find(({ as }) => as === key);
    if (association && !Object.hasOwn(columns, key)) return this.associated(association, value);

    this.checkValue(key, value);
    const where = { [key]: value };
    // A column of a model that the scope includes. The database knows whether there is one.
    if (/^\$.+\$/.test(key)) return { where };
    const named = (name: string): string | undefined =>
      Object.keys(columns).find((one) => one === name || columns[one].field === name);
    // After a dot comes a path into JSON, and after two colons a cast.
    const attribute = named(key) ?? named(key.split(/\.|::/)[0]);
    if (attribute) return { attribute, where };
    if (Object.hasOwn(model.rawAttributes, key)) {
      throw new MatcherError(`${matcher}: ${model.name}'s "${key}" is virtual, and has no column.`);
    }
    const known = [...Object.keys(columns), ...associations.map(({ as }) => as)];
    return { attribute: asName(matcher, key, { model, kind: 'attribute', known }), where };
  }

  /** An object's entries become a list, since two of them may stand for one column. */
  private async operands(value: unknown): Promise<object[]> {
    if (!Array.isArray(value)) return (await this.conditions(value)).map(({ where }) => where);
    const operands: object[] = [];
    for (const one of value) operands.push({ [AND]: await this.operands(one) });
    return operands;
  }

  /** Sequelize would turn each of these into some text, which no row has, and `.not` would pass. */
  private checkValue(key: string, value: unknown): void {
    const isMatcher = typeof (value as Entries | undefined)?.asymmetricMatch === 'function';
    const isWrong = value === undefined || typeof value === 'function' || types.isPromise(value);
    if (isMatcher || isWrong || isRecord(value)) {
      throw wrongKind(this.matcher, `a value or an operator for "${key}"`, value);
    }
    if (!Array.isArray(value) && !isPlain(value)) return;
    for (const part of Reflect.ownKeys(value)) this.checkValue(key, (value as Entries)[part]);
  }

  private record({ as, target }: KeyedAssociation, value: unknown): Model {
    const record = resolved(value);
    const table = (model: AnyModel): string => String(model.getTableName());
    if (!isRecord(record) || table(modelOf(record)) !== table(target)) {
      throw wrongKind(this.matcher, `a record of ${target.name} for "${as}"`, record);
    }
    return asFindable(this.matcher, record);
  }

  private async associated(
    association: KeyedAssociation,
    value: unknown,
  ): Promise<Pick<Condition, 'attribute' | 'where'>> {
    const { associationType, foreignKey, targetKey = '', sourceKey } = association;
    if (associationType !== 'BelongsTo') {
      const record = value === null ? undefined : this.record(association, value);
      const key = sourceKey ?? this.model.primaryKeyAttribute;
      const keys = await keysOfOwners(association, key, record);
      return { where: { [key]: record ? keys : { [NOT_IN]: keys } } };
    }
    const keyOfParent = async (parent: unknown): Promise<unknown> => {
      const record = this.record(association, parent);
      const key: unknown =
        record.getDataValue(targetKey) ?? (await storedRow(record))?.getDataValue(targetKey);
      if (key != null) return key;
      throw new MatcherError(`${this.matcher}: ${printValue(record)} has no ${targetKey}.`);
    };
    const keys = value === null ? null : await Promise.all([value].flat().map(keyOfParent));
    return { attribute: foreignKey, where: { [foreignKey]: keys } };
  }
}

export function asConditions(
  matcher: string,
  model: AnyModel,
  where: unknown,
): Promise<Condition[]> {
  return new WhereReader(matcher, model).conditions(where);
}

export function whereOf(conditions: readonly Condition[]): object {
  return { [AND]: conditions.map(({ where }) => where) };
}

/** ` where { title: 'A' }`, or nothing. */
export function printWhere(conditions: readonly Condition[]): string {
  const printed = shorten(conditions.map(({ printed }) => printed).join(', '), 200);
  return printed && ` where { ${printed} }`;
}
