import type { ModelAdapter, ModelAssociation, Values } from '../adapter';
import { kindOf, unwrap } from '../brands';
import type { CompiledFactory } from '../definition/compile';
import { isAssociation, type DeclaredAssociation } from '../definition/declared-association';
import { adapterOf, isRecordOf } from '../definition/find-model';
import type { UserFunction } from '../definition/layer';
import { AssociationError, checkCount } from '../errors/errors';
import { copy, describe, isPlainData, isPlainObject } from '../values';
import type { Attribute } from './attribute-list';
import { isPlainRecord } from './default-parents';
import { namespaceOf, type Evaluation } from './evaluation';
import { RunInfo } from './run-info';
import type { Steps } from './steps';

/** Calls a function of an association with the owner's attributes, once those have settled. */
export type Ask = (userFunction: UserFunction, info: RunInfo) => Steps<unknown>;

/** One associated record that is still to be made. */
export class RecordRequest {
  /** Whether one record serves all who ask like this. */
  isShared: boolean;
  /** The record, once it exists. It may not be saved yet. */
  built: object | undefined;

  constructor(
    readonly declared: DeclaredAssociation | undefined,
    /** Where the association's names are looked up first. */
    readonly namespace: string,
    /** A plain object that stood at the association's key. */
    readonly nested: Values | undefined,
    private readonly ask: Ask,
    readonly index?: number,
    /** How many records its `many()` asks for. */
    readonly count = 1,
  ) {
    this.isShared = declared?.strategy === 'findOrCreate';
  }

  /** The association's own overrides, under the nested ones. */
  *overrides(evaluation: Evaluation, adapter: ModelAdapter): Steps<Values | undefined> {
    const written = this.declared?.overrides;
    const { strategy, index } = evaluation.info;
    const own =
      typeof written === 'function'
        ? yield* this.ask(written, new RunInfo(strategy, this.index ?? index, evaluation.overrides))
        : copy(written);
    if (own === undefined || isPlainObject(own)) return overlay(adapter, own, this.nested);
    throw new AssociationError(
      `The overrides function of an association must return a plain object, not ${describe(own)}. ` +
        'To await something, return the association from an async attribute.',
    );
  }
}

/** Whether an association asks for no traits and no overrides. */
export function asksNothing({ traits }: CompiledFactory, overrides: Values = {}): boolean {
  return traits.length === 0 && Object.values(overrides).every((value) => value === undefined);
}

/** Joins two sets of overrides. A parent or its key in the upper displaces both in the lower. */
export function overlay(adapter: ModelAdapter, lower?: Values, upper?: Values): Values | undefined {
  if (!lower || !upper) return lower ?? upper;
  const columnOf = (key: string): string => {
    const association = adapter.associations.get(key);
    return association?.kind === 'parent' ? association.foreignKey : key;
  };
  const winners = Object.entries(upper).filter(([, value]) => value !== undefined);
  const taken = new Set(winners.map(([key]) => columnOf(key)));
  const kept = Object.entries(lower).filter(([key]) => !taken.has(columnOf(key)));
  return Object.fromEntries([...kept, ...winners]);
}

/** Whether a plain object at this attribute is overrides for a factory, rather than data. */
export function isNested(
  evaluation: Evaluation,
  attribute: Attribute,
  value: unknown,
): value is Values {
  if (!(attribute.association ?? attribute.template) || !isPlainData(value) || kindOf(value))
    return false;
  if (evaluation.strategy.associations === 'omitted' || evaluation.ancestorOf(value)) return false;
  return attribute.association !== undefined || !isPlainRecord(value);
}

function misfit(evaluation: Evaluation, association: ModelAssociation, value: unknown): Error {
  const target = association.target.name;
  let got = describe(value);
  if (isAssociation(value)) got = value.count === undefined ? 'association()' : 'many()';
  if (kindOf(value) === 'factory') got = 'a bare factory handle';
  const one = `a record of ${target}, a plain object of overrides or association()`;
  const expected =
    association.kind === 'children' ? `many() or an array, each item ${one}` : `null, ${one}`;
  const isKey = association.kind === 'parent' && typeof value !== 'object';
  return new AssociationError(
    `"${association.name}" of factory "${evaluation.compiled.factory.name}" takes ${expected}, but got ${got}.` +
      (isKey ? ` A key goes in "${association.foreignKey}".` : ''),
  );
}

/** Refuses what is no record of the association's target. */
export function checkRecord(
  evaluation: Evaluation,
  association: ModelAssociation,
  value: unknown,
): void {
  if (value === null || value === undefined || kindOf(value) === 'key') return;
  if (isRecordOf(adapterOf(association.target), value) || evaluation.ancestorOf(value)) return;
  throw misfit(evaluation, association, value);
}

/** Refuses a record at a foreign key's own column, where it would be stored as text. */
export function checkKey(evaluation: Evaluation, attribute: Attribute, value: unknown): void {
  if (Object(value) !== value || attribute.association || attribute.transient) return;
  const { parents, associations } = evaluation.compiled.adapter;
  const parent = parents.find(
    ({ foreignKey, target }) =>
      foreignKey === attribute.name && isRecordOf(adapterOf(target), value),
  );
  if (!parent) return;
  const orRecord = associations.has(parent.name)
    ? `, or the record as the association "${parent.name}"`
    : '';
  throw new AssociationError(
    `"${attribute.name}" is a foreign key, but got ${describe(value)}. ` +
      `Give its ${parent.referencedKey}${orRecord}.`,
  );
}

export function isList(value: unknown): boolean {
  return Array.isArray(value) || (isAssociation(value) && value.count !== undefined);
}

/** The request that a plain object of overrides at this attribute stands for. */
export function nestedRequest(
  { template }: Attribute,
  namespace: string,
  nested: Values,
  ask: Ask,
  index?: number,
): RecordRequest {
  return new RecordRequest(
    template?.declared,
    template?.namespace ?? namespace,
    nested,
    ask,
    index,
  );
}

/** The saved row that a plain object is, as one that the application has read. Only `create` looks. */
export function* rowStoodFor(
  evaluation: Evaluation,
  { association }: Attribute,
  values: Values,
): Steps<object | undefined> {
  if (!association || evaluation.strategy.associations !== 'saved') return undefined;
  const finding = adapterOf(association.target).rowLike?.(values);
  return finding && ((yield finding) as object | undefined);
}

/** What an attribute's value asks for, item by item: a `RecordRequest`, or something that is there already. */
export function* requestsOf(
  evaluation: Evaluation,
  attribute: Attribute,
  value: unknown,
  ask: Ask,
): Steps<unknown[]> {
  if (attribute.association && isList(value) !== (attribute.association.kind === 'children')) {
    throw misfit(evaluation, attribute.association, value);
  }
  const namespace = namespaceOf(evaluation, attribute);
  const inArray = Array.isArray(value);
  const groups: unknown[][] = [];
  for (const [position, entry] of (inArray ? value : [value]).entries()) {
    const item = unwrap(entry);
    const index = inArray ? position : undefined;
    if (isNested(evaluation, attribute, item)) {
      const row = yield* rowStoodFor(evaluation, attribute, item);
      groups.push([row ?? nestedRequest(attribute, namespace, item, ask, index)]);
    } else if (attribute.association && Array.isArray(item)) {
      groups.push(yield* requestsOf(evaluation, attribute, item, ask));
    } else if (!isAssociation(item)) groups.push([item]);
    else if (item.count === undefined) {
      groups.push([new RecordRequest(item, item.namespace ?? namespace, undefined, ask, index)]);
    } else {
      const { count } = item;
      const length = typeof count === 'function' ? yield* ask(count, evaluation.info) : count;
      checkCount(length, `many() at "${attribute.name}"`);
      const requestAt = (_: unknown, each: number): RecordRequest =>
        new RecordRequest(item, item.namespace ?? namespace, undefined, ask, each, length);
      groups.push(Array.from({ length }, requestAt));
    }
  }
  return groups.flat();
}
