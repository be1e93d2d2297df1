// Reads the `where` that a test wrote, and checks each name and value in it.
import { types } from 'node:util';
import type { ModelAssociation, Values } from '../../src/factory/adapter';
import type { Filter } from '../../src/factory/model-records';
import { isRecord, storedModel, storedModelOf, storedRow } from '../../src/factory/records';
import { isPlainData, looseName } from '../../src/factory/values';
import { declarationOf } from '../../src/setup/handle';
import { attributeOf, attributesOf, parentsOf } from './attributes';
import { equalityOf } from './equality';
import { MatcherError } from './matcher-error';
import type { ModelSubject } from './model-subject';
import { printValue, shorten } from './print';
import { asFindable, asName, wrongKind } from './subjects';

/** One entry of a `where`. A row matches when all of them hold. */
export interface Condition extends Filter {
  /** The key as the test wrote it. */
  label: string;
  printed: string;
  /** The attribute to show beside a row, if the entry is about one. */
  attribute?: string;
  value?: unknown;
}

type Entry = Filter & Pick<Condition, 'attribute'>;
type Entries = Record<string | symbol, unknown>;

const labelOf = (key: string | symbol): string =>
  typeof key === 'symbol' ? `[Op.${key.description}]` : key;

const isPlain = (value: unknown): value is Entries => isPlainData(value);

/** What a handle stands for. That of a `given.lazy` is a promise. */
async function resolved(value: unknown): Promise<{ value: unknown }> {
  return { value: declarationOf(value) ? await (value as () => unknown)() : value };
}

/** An ORM would turn each of these into a text that no row has, or drop it from the condition. */
function isNoValue(value: unknown): boolean {
  if (value === undefined || typeof value === 'function' || Number.isNaN(value)) return true;
  if (types.isDate(value)) return Number.isNaN(value.getTime());
  const isMatcher = typeof (value as Entries | null)?.asymmetricMatch === 'function';
  return isMatcher || isRecord(value) || types.isPromise(value) || types.isRegExp(value);
}

/** The value, and all that its arrays and plain objects hold. */
function partsOf(value: unknown): unknown[] {
  const parts = new Set([value]);
  for (const part of parts) {
    if (Array.isArray(part)) for (const item of part) parts.add(item);
    else if (isPlain(part)) for (const name of Reflect.ownKeys(part)) parts.add(part[name]);
  }
  return [...parts];
}

class WhereReader {
  private readonly model: ModelSubject['model'];
  private readonly takesConditions: boolean;

  constructor(
    private readonly matcher: string,
    subject: ModelSubject,
  ) {
    this.model = subject.model;
    this.takesConditions = subject.isOrmsOwn;
  }

  async conditions(where: unknown): Promise<Condition[]> {
    if (!isPlain(where)) {
      const isWhole = !partsOf(where).includes(undefined);
      if (this.takesConditions && isWhole && this.model.records.isCondition(where)) {
        return [{ label: 'the SQL', printed: this.print(where), condition: where }];
      }
      throw wrongKind(this.matcher, 'a where, such as { id: 1 }', where, this.advice(where));
    }
    const conditions: Condition[] = [];
    for (const key of Reflect.ownKeys(where)) {
      const label = labelOf(key);
      const { value } = await resolved(where[key]);
      this.demandType(key, where);
      const printed = `${label}: ${shorten(this.print(value), 80)}`;
      conditions.push({ label, printed, value, ...(await this.entry(key, value)) });
    }
    return conditions;
  }

  private print(value: unknown, depth = 4): string {
    const handle = declarationOf(value);
    if (handle) return handle.isAwaited ? handle.label : printValue((value as () => unknown)());
    if (!Array.isArray(value) && !isPlain(value)) {
      return this.model.records.isCondition(value) ? '<SQL>' : printValue(value);
    }
    if (depth === 0) return '…';
    const print = (part: unknown): string => this.print(part, depth - 1);
    if (Array.isArray(value)) return `[${value.slice(0, 10).map(print).join(', ')}]`;
    const keys = Reflect.ownKeys(value).slice(0, 10);
    return `{ ${keys.map((key) => `${labelOf(key)}: ${print(value[key])}`).join(', ')} }`;
  }

  private advice(value: unknown): string {
    if (this.takesConditions || typeof value !== 'object' || isRecord(value)) return '';
    return " With this subject, where compares for equality. A condition needs the ORM's own model as the subject.";
  }

  private async entry(key: string | symbol, value: unknown): Promise<Entry> {
    const { model, matcher } = this;
    const label = labelOf(key);
    const attribute = attributeOf(model, label);
    const association = attribute?.column ? undefined : model.associations.get(label);
    if (association && !(this.takesConditions && isPlain(value))) {
      return this.associated(association, value);
    }
    // Under an operator come entries again, which are checked as they are read.
    const misfits = typeof key === 'symbol' ? [] : partsOf(value).filter(isNoValue);
    if (misfits.length > 0) {
      throw wrongKind(matcher, `a value or an operator for "${label}"`, misfits[0]);
    }
    if (this.takesConditions) {
      const own = await model.records.ownEntry(key, value, (where) => this.conditions(where));
      if (own) return own;
    }
    if (association) return this.associated(association, value);
    if (typeof key === 'symbol') {
      throw new MatcherError(`${matcher} cannot take ${label}.${this.advice({})}`);
    }
    if (attribute && !attribute.column) {
      throw new MatcherError(`${matcher}: ${model.name}'s "${key}" is virtual, and has no column.`);
    }
    const columns = Object.keys(attributesOf(model)).filter(
      (one) => attributeOf(model, one)!.column,
    );
    asName(matcher, key, {
      model,
      kind: 'attribute',
      known: [...columns, ...model.associations.keys()],
    });
    const isCondition = (part: unknown): boolean =>
      isPlain(part)
        ? Object.getOwnPropertySymbols(part).length > 0
        : !Array.isArray(part) && model.records.isCondition(part);
    const filter = partsOf(value).some(isCondition) ? undefined : equalityOf(model, key, value);
    if (filter) return { attribute: key, ...filter };
    throw wrongKind(matcher, `a value that "${key}" can hold`, value, this.advice(value));
  }

  /** By its id alone, a polymorphic parent would match the rows of every other kind. */
  private demandType(key: string | symbol, where: Entries): void {
    const parents = parentsOf(this.model);
    const parent = parents.find(({ name }) => name === key);
    if (!parent || where[key] === null || Object.keys(parent.scope).length > 0) return;
    const tableOf = ({ target }: ModelAssociation): string => storedModel(target).records.table;
    const isShared = parents.some(
      (other) => other.foreignKey === parent.foreignKey && tableOf(other) !== tableOf(parent),
    );
    const wanted = looseName(parent.foreignKey).replace(/(id)?$/, 'type');
    const column = Object.keys(attributesOf(this.model)).find((one) => looseName(one) === wanted);
    if (!isShared || !column || column in where) return;
    throw new MatcherError(
      `${this.matcher} cannot tell which ${column} goes with "${parent.name}". Name ${column} in the ` +
        `where too, or give the association's other side a scope: { ${column} }.`,
    );
  }

  /** As for `create`, an object with the whole primary key is that row, and must not differ from it. */
  private async rowLike({ target }: ModelAssociation, values: Values): Promise<object | undefined> {
    const model = storedModel(target);
    const finding = model.rowLike?.(values);
    return finding && ((await finding) ?? model.records.recognise?.(values));
  }

  private async record(association: ModelAssociation, given: unknown): Promise<object> {
    const target = storedModel(association.target);
    const { value } = await resolved(given);
    const record = isPlain(value) ? await this.rowLike(association, value) : value;
    if (!isRecord(record) || storedModelOf(record).records.table !== target.records.table) {
      throw wrongKind(this.matcher, `a record of ${target.name} for "${association.name}"`, value);
    }
    return asFindable(this.matcher, record);
  }

  /** It may have been loaded without the attributes that its children point at. */
  private async parent(association: ModelAssociation, given: unknown): Promise<object> {
    const record = await this.record(association, given);
    const keys = this.model.records.keysOf(association.name).map(([, theirs]) => theirs);
    const lackOf = (row: object) => keys.find((key) => storedModelOf(row).get(row, key) == null);
    const row = lackOf(record) === undefined ? record : await storedRow(record);
    if (row && lackOf(row) === undefined) return row;
    throw new MatcherError(`${this.matcher}: ${printValue(record)} has no ${lackOf(record)}.`);
  }

  private async associated(association: ModelAssociation, value: unknown): Promise<Entry> {
    const { name, kind, foreignKey } = association;
    const given = kind === 'parent' ? [value].flat() : [value];
    const asRecord = (one: unknown): Promise<object> =>
      kind === 'parent' ? this.parent(association, one) : this.record(association, one);
    const records = value === null ? null : await Promise.all(given.map(asRecord));
    const filter = await this.model.records.related(name, records);
    return kind === 'parent' ? { attribute: foreignKey, ...filter } : filter;
  }
}

export function asConditions(
  matcher: string,
  subject: ModelSubject,
  where: unknown,
): Promise<Condition[]> {
  return new WhereReader(matcher, subject).conditions(where);
}

/** ` where { title: 'A' }`, or nothing. */
export function printWhere(conditions: readonly Condition[]): string {
  const printed = shorten(conditions.map(({ printed }) => printed).join(', '), 200);
  return printed && ` where { ${printed} }`;
}
