import type { ModelAdapter, ModelAssociation, Values } from '../adapter';
import { kindOf, unwrap } from '../brands';
import { isAssociation, type DeclaredAssociation } from '../definition/declared-association';
import { adapterOf } from '../definition/find-model';
import { AssociationError, checkCount } from '../errors/errors';
import { copy, describe, isPlainObject } from '../values';
import type { Attribute } from './attribute-list';
import { isPlainRecord } from './default-parents';
import { namespaceOf, type Evaluation } from './evaluation';

/** One associated record that is still to be made. */
export class RecordRequest {
  constructor(
    readonly declared: DeclaredAssociation | undefined,
    /** Where the association's names are looked up first. */
    readonly namespace: string,
    /** A plain object that stood at the association's key. */
    readonly nested: Values | undefined,
    readonly index: number | undefined,
    /** The owner's attributes, for an overrides function. */
    private readonly context: object,
  ) {}

  /** The association's own overrides, under the nested ones. */
  overrides(evaluation: Evaluation, adapter: ModelAdapter): Values | undefined {
    const written = this.declared?.overrides;
    if (written === undefined) return this.nested;
    const info =
      this.index === undefined ? evaluation.info : { ...evaluation.info, index: this.index };
    const own =
      typeof written === 'function' ? evaluation.call(written, this.context, info) : copy(written);
    if (own === undefined || isPlainObject(own)) return overlay(adapter, own, this.nested);
    throw new AssociationError(
      `The overrides function of an association must return a plain object, not ${describe(own)}. ` +
        'To await something, return the association from an async attribute.',
    );
  }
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
  if (!(attribute.association ?? attribute.template) || !isPlainObject(value) || kindOf(value))
    return false;
  if (evaluation.strategy.associations === 'omitted' || evaluation.descendsFrom(value))
    return false;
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
  if (adapterOf(association.target).includes(value.constructor) || evaluation.descendsFrom(value))
    return;
  throw misfit(evaluation, association, value);
}

export function isList(value: unknown): boolean {
  return Array.isArray(value) || (isAssociation(value) && value.count !== undefined);
}

/** What an attribute's value asks for, item by item: a `RecordRequest`, or something that is there already. */
export function requestsOf(
  evaluation: Evaluation,
  attribute: Attribute,
  value: unknown,
  context: object,
): unknown[] {
  if (attribute.association && isList(value) !== (attribute.association.kind === 'children')) {
    throw misfit(evaluation, attribute.association, value);
  }
  const namespace = namespaceOf(evaluation, attribute);
  const inArray = Array.isArray(value);
  return (inArray ? value : [value]).flatMap((entry: unknown, position): unknown[] => {
    const item = unwrap(entry);
    const index = inArray ? position : undefined;
    if (isNested(evaluation, attribute, item)) {
      const { template } = attribute;
      return [
        new RecordRequest(
          template?.declared,
          template?.namespace ?? namespace,
          item,
          index,
          context,
        ),
      ];
    }
    if (attribute.association && Array.isArray(item))
      return requestsOf(evaluation, attribute, item, context);
    if (!isAssociation(item)) return [item];
    if (item.count === undefined)
      return [new RecordRequest(item, namespace, undefined, index, context)];
    const { count } = item;
    const length =
      typeof count === 'function' ? evaluation.call(count, context, evaluation.info) : count;
    checkCount(length, `many() at "${attribute.name}"`);
    return Array.from(
      { length },
      (_, each) => new RecordRequest(item, namespace, undefined, each, context),
    );
  });
}
