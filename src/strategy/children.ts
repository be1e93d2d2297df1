import type { ModelAssociation } from '../factory/adapter';
import { adapterOf, adapterOfRecord } from '../factory/definition/find-model';
import type { Attribute } from '../factory/evaluation/attribute-list';
import type { Evaluation } from '../factory/evaluation/evaluation';
import { makeRequested, saveIfNew } from '../factory/evaluation/make-associated';
import { settleWith } from '../factory/evaluation/read-attribute';
import {
  checkRecord,
  overlay,
  RecordRequest,
  requestsOf,
} from '../factory/evaluation/record-request';
import { compileRequested } from '../factory/evaluation/requested-factory';
import type { Steps } from '../factory/evaluation/steps';
import { isThenable } from '../factory/values';
import { inverseOf, pointingAt } from './inverse';
import { makeJoined } from './joined';

function mirrors(hasOne: ModelAssociation, belongsTo: ModelAssociation, child: unknown): boolean {
  return (
    hasOne.kind === 'child' &&
    belongsTo.kind === 'parent' &&
    hasOne.foreignKey === belongsTo.foreignKey &&
    adapterOf(hasOne.target).includes(child) &&
    Object.entries(hasOne.scope).every(([column, value]) => belongsTo.scope[column] === value)
  );
}

/** Parents whose has-one was left for the record that they were made for. */
const awaitingChild = new WeakMap<object, ModelAssociation>();

/** Shows `child` at its parent's has-one, if the parent was made for it. */
export function pointBack(association: ModelAssociation, parent: object, child: object): void {
  const hasOne = awaitingChild.get(parent);
  if (hasOne?.foreignKey !== association.foreignKey) return;
  awaitingChild.delete(parent);
  adapterOfRecord(parent).attach(parent, hasOne.name, child, true);
}

/** Whether the attribute is a has-one whose child is the very record that this evaluation is a parent for. */
export function isTakenByCaller(evaluation: Evaluation, attribute: Attribute): boolean {
  const { association, parent } = evaluation.origin;
  if (!association || !parent || attribute.given) return false;
  return mirrors(
    attribute.association as ModelAssociation,
    association,
    parent.compiled.adapter.model,
  );
}

function* adopt(
  evaluation: Evaluation,
  attribute: Attribute,
  association: ModelAssociation,
  child: object,
): Steps<object> {
  const owner = evaluation.record as object;
  const adapter = adapterOfRecord(child);
  const saves = evaluation.strategy.associations === 'saved';
  const state = adapter.stateOf(child);
  if (saves && state === 'stub') yield* saveIfNew(evaluation, attribute, child);
  // A saved record is changed only by a strategy that saves the change.
  if (!saves && state === 'saved') return child;
  const key = evaluation.compiled.adapter.get(owner, association.referencedKey);
  adapter.assign(child, { ...association.scope, [association.foreignKey]: key ?? null });
  const inverse = inverseOf(association, adapter, owner.constructor);
  if (inverse) adapter.attach(child, inverse.name, owner, true);
  if (saves) yield Promise.resolve(adapter.saveGraph(child));
  return child;
}

function* makeChild(
  evaluation: Evaluation,
  attribute: Attribute,
  association: ModelAssociation,
  entry: unknown,
): Steps<unknown> {
  const item = isThenable(entry) ? yield* evaluation.wait(entry, `"${attribute.name}"`) : entry;
  if (!(item instanceof RecordRequest)) checkRecord(evaluation, association, item ?? false);
  if (association.through)
    return yield* makeJoined(evaluation, attribute, association, item as object);
  if (!(item instanceof RecordRequest))
    return yield* adopt(evaluation, attribute, association, item as object);
  const compiled = compileRequested(evaluation, attribute, association, item);
  const owner = pointingAt(
    association,
    compiled.adapter,
    evaluation.record as object,
    evaluation.compiled.adapter.model,
  );
  const overrides = overlay(compiled.adapter, item.overrides(evaluation, compiled.adapter), owner);
  return yield* makeRequested(evaluation, attribute, item, compiled, overrides);
}

function* makeAll(
  evaluation: Evaluation,
  attribute: Attribute,
  value: unknown,
  context: object,
): Steps<unknown> {
  if (value === undefined) return undefined;
  const association = attribute.association as ModelAssociation;
  const made: unknown[] = [];
  for (const item of value === null ? [] : requestsOf(evaluation, attribute, value, context)) {
    made.push(yield* makeChild(evaluation, attribute, association, item));
  }
  const attached = association.kind === 'children' ? made : (made[0] ?? null);
  evaluation.compiled.adapter.attach(evaluation.record as object, attribute.name, attached, false);
  return attached;
}

/** Makes and attaches the has-one, has-many and belongs-to-many records of the evaluation's record. */
export function* makeChildren(evaluation: Evaluation): Steps<void> {
  for (const attribute of evaluation.attributeList.children) {
    if (!isTakenByCaller(evaluation, attribute)) yield* settleWith(evaluation, attribute, makeAll);
    else awaitingChild.set(evaluation.record as object, attribute.association as ModelAssociation);
  }
}
