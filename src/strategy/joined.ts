import type { Link, Shape, Values } from '../factory/adapter';
import { planOf } from '../factory/definition/compile';
import { factoryOfModel } from '../factory/definition/find-factory';
import { shapeOfRecord } from '../factory/definition/find-model';
import { AssociationError } from '../factory/errors/errors';
import type { Slot } from '../factory/evaluation/attribute-list';
import { namespaceOf, type Run } from '../factory/evaluation/evaluation';
import { makeWish, originBelow, planOfWish, saveIfNew } from '../factory/evaluation/make-associated';
import { perform } from '../factory/evaluation/perform';
import { overlay, Wish } from '../factory/evaluation/record-request';
import type { Steps } from '../factory/evaluation/steps';
import { describe, isPlainObject } from '../factory/values';
import { pointingAt } from './inverse';

/** Parts a target's overrides from its join row's, which go under the join model's name. */
export function splitJoinValues(link: Link, shape: Shape, given: Values = {}): [Values, Values?] {
  const name = link.through?.name as string;
  const { [name]: join, ...own } = given;
  if (join === undefined || isPlainObject(join))
    return [overlay(shape, own, link.scope) ?? {}, join];
  throw new AssociationError(
    `"${name}" in "${link.name}" takes a plain object of the join row's values, not ${describe(join)}.`,
  );
}

/** Makes or takes a belongs-to-many target, and joins it to the run's record. */
export function* makeJoined(run: Run, slot: Slot, link: Link, item: object): Steps<object> {
  const { model, name, toOwner, toTarget } = link.through as NonNullable<Link['through']>;
  let target = item;
  let values: unknown = (item as Values)[name];
  if (item instanceof Wish) {
    const plan = planOfWish(run, slot, link, item);
    const [own, join] = splitJoinValues(link, plan.shape, item.overrides(run, plan.shape));
    target = (yield* makeWish(run, slot, item, plan, own)) as object;
    values = join;
  } else yield* saveIfNew(run, slot, item);

  const namespace = namespaceOf(run, slot);
  const plan = planOf(factoryOfModel(model, namespace), [], namespace, model);
  const ends = {
    ...pointingAt(toOwner, plan.shape, run.record as object, toOwner.target),
    ...pointingAt(toTarget, plan.shape, target, toTarget.target),
  };
  const overrides = overlay(plan.shape, isPlainObject(values) ? values : undefined, ends);
  const origin = { ...originBelow(run, slot), link: undefined };
  const row = (yield* perform(
    plan,
    overrides,
    run.strategy.associated(undefined),
    origin,
  )) as object;
  // The row is shown on its target, so showing the target on the row would close a loop.
  for (const [key, end] of Object.entries(ends)) {
    if (end === target) plan.shape.attach(row, key, end, true);
  }
  // A record that was passed may be joined to others too, so it does not serialise this row.
  shapeOfRecord(target).attach(target, name, row, target === item);
  return target;
}
