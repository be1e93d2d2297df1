// Turns the `where` that a test wrote into one that Sequelize takes, and checks each name in it.
import { types } from 'node:util';
import type { Model } from 'sequelize';
import { isPlainObject } from '../../src/factory/values';
import { associationsOf, storedColumns } from '../../src/orm/sequelize/internals';
import type { KeyedAssociation } from '../../src/orm/sequelize/internals';
import { isRecord, modelOf, type AnyModel } from '../../src/orm/sequelize/records/identity';
import { typeColumnsOf, untoldTypeColumn } from '../../src/orm/sequelize/records/parents';
import { keysOfOwners, storedRow } from '../../src/orm/sequelize/records/rows';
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
const AND = Symbol.for('and');
const OR = Symbol.for('or');
const NOT_EQUAL = Symbol.for('ne');

type Entries = Record<string | symbol, unknown>;

const labelOf = (key: string | symbol): string =>
  typeof key === 'symbol' ? `[Op.${key.description}]` : key;

const isPlain = (value: unknown): value is Entries => isPlainObject(value);

/** What `literal`, `where` and `fn` return. */
function isSql(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return Object.getPrototypeOf(value.constructor ?? Object).name === 'SequelizeMethod';
}

/** What a handle stands for. That of a `given.lazy` is a promise. */
async function resolved(value: unknown): Promise<{ value: unknown }> {
  return { value: declarationOf(value) ? await (value as () => unknown)() : value };
}

function print(value: unknown, depth = 4): string {
  if (isSql(value)) return '<SQL>';
  const handle = declarationOf(value);
  if (handle) return handle.isAwaited ? handle.label : printValue((value as () => unknown)());
  if (!Array.isArray(value) && !isPlain(value)) return printValue(value);
  if (depth === 0) return '…';
  if (Array.isArray(value)) {
    return `[${value
      .slice(0, 10)
      .map((item) => print(item, depth - 1))
      .join(', ')}]`;
  }
  const keys = Reflect.ownKeys(value).slice(0, 10);
  return `{ ${keys.map((key) => `${labelOf(key)}: ${print(value[key], depth - 1)}`).join(', ')} }`;
}

/** Sequelize would turn each of these into some text, which no row has, and `.not` would pass. */
function isNoValue(value: unknown): boolean {
  if (value === undefined || typeof value === 'function' || Number.isNaN(value)) return true;
  if (types.isDate(value)) return Number.isNaN(value.getTime());
  const isMatcher = typeof (value as Entries | null)?.asymmetricMatch === 'function';
  return isMatcher || isRecord(value) || types.isPromise(value) || types.isRegExp(value);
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
      const label = labelOf(key);
      const { value } = await resolved(where[key]);
      this.demandType(key, where);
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

  private checkValue(key: string, value: unknown): void {
    const parts = new Set([value]);
    for (const part of parts) {
      if (isNoValue(part))
        throw wrongKind(this.matcher, `a value or an operator for "${key}"`, part);
      if (Array.isArray(part)) for (const item of part) parts.add(item);
      else if (isPlain(part)) for (const name of Reflect.ownKeys(part)) parts.add(part[name]);
    }
  }

  /** By its id alone, a polymorphic parent would match the rows of every other kind. */
  private demandType(key: string | symbol, where: Entries): void {
    if (typeof key === 'symbol' || where[key] === null) return;
    const column = untoldTypeColumn(this.model, key);
    if (!column || column in where) return;
    throw new MatcherError(
      `${this.matcher} cannot tell which ${column} goes with "${key}". Name ${column} in the ` +
        `where too, or give the association's other side a scope: { ${column} }.`,
    );
  }

  private async record({ as, target }: KeyedAssociation, given: unknown): Promise<Model> {
    const { value: record } = await resolved(given);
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
      const record = value === null ? undefined : await this.record(association, value);
      const key = sourceKey ?? this.model.primaryKeyAttribute;
      const keys = await keysOfOwners(association, key, record);
      return { where: { [key]: record ? keys : { [NOT_IN]: keys } } };
    }
    const keyOfParent = async (parent: unknown): Promise<unknown> => {
      const record = await this.record(association, parent);
      const key: unknown =
        record.getDataValue(targetKey) ?? (await storedRow(record))?.getDataValue(targetKey);
      if (key != null) return key;
      throw new MatcherError(`${this.matcher}: ${printValue(record)} has no ${targetKey}.`);
    };
    const type = typeColumnsOf(association);
    if (value !== null) {
      const keys = await Promise.all([value].flat().map(keyOfParent));
      return { attribute: foreignKey, where: { ...type, [foreignKey]: keys } };
    }
    const ofAnotherType = Object.entries(type).flatMap(([column, own]) => [
      { [column]: null },
      { [column]: { [NOT_EQUAL]: own } },
    ]);
    return { attribute: foreignKey, where: { [OR]: [{ [foreignKey]: null }, ...ofAnotherType] } };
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
