// One child: made for its owner, or taken over by it.
import type { ModelAssociation } from '../../factory/adapter';
import { adapterOf, adapterOfRecord, modelOfRecord } from '../../factory/definition/find-model';
import type { Attribute } from '../../factory/evaluation/attribute-list';
import type { Evaluation } from '../../factory/evaluation/evaluation';
import { makeRequested, saveIfNew } from '../../factory/evaluation/make-associated';
import { untilGraphIsFree, untilSaved } from '../../factory/evaluation/pending-owners';
import { checkRecord, overlay, RecordRequest } from '../../factory/evaluation/record-request';
import { compileRequested } from '../../factory/evaluation/requested-factory';
import type { Steps } from '../../factory/evaluation/steps';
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

/** Leaves a has-one unmade if its child is the very record that this evaluation is a parent for. */
export function isLeftToCaller(evaluation: Evaluation, attribute: Attribute): boolean {
  const { association, parent } = evaluation.origin;
  if (!association || !parent || attribute.given) return false;
  if (!mirrors(attribute.association!, association, parent.compiled.adapter.model)) return false;
  awaitingChild.set(evaluation.record!, attribute.association!);
  return true;
}

function* adopt(evaluation: Evaluation, attribute: Attribute, child: object): Steps<object> {
  const association = attribute.association!;
  const owner = evaluation.record!;
  const adapter = adapterOfRecord(child);
  const saves = evaluation.strategy.associations === 'saved';
  const state = adapter.stateOf(child);
  if (saves && state === 'stub') yield* saveIfNew(evaluation, attribute.name, child);
  // A saved record is changed only by a strategy that saves the change.
  if (!saves && state === 'saved') return child;
  yield* untilSaved(evaluation);
  const key = evaluation.compiled.adapter.get(owner, association.referencedKey);
  adapter.assign(child, { ...association.scope, [association.foreignKey]: key ?? null });
  const inverse = inverseOf(association, adapter, modelOfRecord(owner));
  if (inverse) adapter.attach(child, inverse.name, owner, true);
  if (!saves) return child;
  yield* untilGraphIsFree(evaluation, child);
  yield Promise.resolve(adapter.saveGraph(child, owner));
  return child;
}

/** `item` is a request, or a record that was passed. */
export function* makeChild(
  evaluation: Evaluation,
  attribute: Attribute,
  item: unknown,
): Steps<unknown> {
  const association = attribute.association!;
  if (!(item instanceof RecordRequest)) checkRecord(evaluation, association, item ?? false);
  if (association.through)
    return yield* makeJoined(evaluation, attribute, association, item as object);
  if (!(item instanceof RecordRequest)) return yield* adopt(evaluation, attribute, item as object);
  const compiled = compileRequested(evaluation, attribute, association, item);
  const own = yield* item.overrides(evaluation, compiled.adapter);
  const strategy = evaluation.strategy.associated(item.declared?.strategy);
  // A search, and a user's strategy, need the owner's key from the start.
  if (strategy.perform || strategy.isCustom) yield* untilSaved(evaluation);
  const { model } = evaluation.compiled.adapter;
  const owner = pointingAt(association, compiled.adapter, evaluation.record!, model);
  const overrides = overlay(compiled.adapter, own, owner);
  const child = (yield* makeRequested(evaluation, attribute, item, compiled, overrides)) as object;
  const isOnlyBuilt =
    evaluation.strategy.associations === 'saved' && strategy.associations !== 'saved';
  return isOnlyBuilt ? yield* adopt(evaluation, attribute, child) : child;
}
