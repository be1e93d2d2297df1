import type { Link } from '../factory/adapter';
import { shapeOf, shapeOfRecord } from '../factory/definition/find-model';
import type { Slot } from '../factory/evaluation/attribute-list';
import type { Run } from '../factory/evaluation/evaluation';
import { makeWish, planOfWish, saveIfNew } from '../factory/evaluation/make-associated';
import { settleWith } from '../factory/evaluation/read-attribute';
import { checkRecord, overlay, Wish, wishesOf } from '../factory/evaluation/record-request';
import type { Steps } from '../factory/evaluation/steps';
import { isThenable } from '../factory/values';
import { inverseOf, pointingAt } from './inverse';
import { makeJoined } from './joined';

function mirrors(hasOne: Link, belongsTo: Link, child: unknown): boolean {
  return (
    hasOne.kind === 'child' &&
    belongsTo.kind === 'parent' &&
    hasOne.foreignKey === belongsTo.foreignKey &&
    shapeOf(hasOne.target).includes(child) &&
    Object.entries(hasOne.scope).every(([column, value]) => belongsTo.scope[column] === value)
  );
}

/** Parents whose has-one was left for the record that they were made for. */
const awaitingChild = new WeakMap<object, Link>();

/** Shows `child` at its parent's has-one, if the parent was made for it. */
export function pointBack(link: Link, parent: object, child: object): void {
  const hasOne = awaitingChild.get(parent);
  if (hasOne?.foreignKey !== link.foreignKey) return;
  awaitingChild.delete(parent);
  shapeOfRecord(parent).attach(parent, hasOne.name, child, true);
}

/** Whether the slot is a has-one whose child is the very record that this run is a parent for. */
export function isTakenByCaller(run: Run, slot: Slot): boolean {
  const { link, parent } = run.origin;
  if (!link || !parent || slot.given) return false;
  return mirrors(slot.link as Link, link, parent.layout.plan.shape.model);
}

function* adopt(run: Run, slot: Slot, link: Link, child: object): Steps<object> {
  const owner = run.record as object;
  const shape = shapeOfRecord(child);
  const saves = run.strategy.associations === 'saved';
  const state = shape.stateOf(child);
  if (saves && state === 'stub') yield* saveIfNew(run, slot, child);
  // A saved record is changed only by a strategy that saves the change.
  if (!saves && state === 'saved') return child;
  const key = run.layout.plan.shape.get(owner, link.referencedKey);
  shape.assign(child, { ...link.scope, [link.foreignKey]: key ?? null });
  const inverse = inverseOf(link, shape, owner.constructor);
  if (inverse) shape.attach(child, inverse.name, owner, true);
  if (saves) yield Promise.resolve(shape.saveGraph(child));
  return child;
}

function* makeChild(run: Run, slot: Slot, link: Link, entry: unknown): Steps<unknown> {
  const item = isThenable(entry) ? yield* run.wait(entry, `"${slot.name}"`) : entry;
  if (!(item instanceof Wish)) checkRecord(run, link, item ?? false);
  if (link.through) return yield* makeJoined(run, slot, link, item as object);
  if (!(item instanceof Wish)) return yield* adopt(run, slot, link, item as object);
  const plan = planOfWish(run, slot, link, item);
  const owner = pointingAt(link, plan.shape, run.record as object, run.layout.plan.shape.model);
  const overrides = overlay(plan.shape, item.overrides(run, plan.shape), owner);
  return yield* makeWish(run, slot, item, plan, overrides);
}

function* makeAll(run: Run, slot: Slot, value: unknown, context: object): Steps<unknown> {
  if (value === undefined) return undefined;
  const link = slot.link as Link;
  const made: unknown[] = [];
  for (const item of value === null ? [] : wishesOf(run, slot, value, context)) {
    made.push(yield* makeChild(run, slot, link, item));
  }
  const attached = link.kind === 'children' ? made : (made[0] ?? null);
  run.layout.plan.shape.attach(run.record as object, slot.name, attached, false);
  return attached;
}

/** Makes and attaches the has-one, has-many and belongs-to-many records of the run's record. */
export function* makeChildren(run: Run): Steps<void> {
  for (const slot of run.layout.children) {
    if (!isTakenByCaller(run, slot)) yield* settleWith(run, slot, makeAll);
    else awaitingChild.set(run.record as object, slot.link as Link);
  }
}
