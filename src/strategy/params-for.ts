import type { Link, Values } from '../factory/adapter';
import type { Slot } from '../factory/evaluation/attribute-list';
import type { Run, Strategy } from '../factory/evaluation/evaluation';
import { makeWish, planOfWish } from '../factory/evaluation/make-associated';
import { settle, settleWith } from '../factory/evaluation/read-attribute';
import { overlay, Wish, wishesOf } from '../factory/evaluation/record-request';
import type { Steps } from '../factory/evaluation/steps';
import { valuesOf } from './construct';
import { pointingAt } from './inverse';
import { splitJoinValues } from './joined';
import { strategyNamed } from './named';

function* nestedParams(run: Run, slot: Slot, link: Link, wish: Wish): Steps<Values> {
  const plan = planOfWish(run, slot, link, wish);
  const given = wish.overrides(run, plan.shape);
  if (link.through) {
    const [own, join] = splitJoinValues(link, plan.shape, given);
    const params = (yield* makeWish(run, slot, wish, plan, own, paramsFor)) as Values;
    return join ? { ...params, [link.through.name]: join } : params;
  }
  const owner = pointingAt(link, plan.shape, run.record as object, run.layout.plan.shape.model);
  const overrides = overlay(plan.shape, given, owner);
  const params = (yield* makeWish(run, slot, wish, plan, overrides, paramsFor)) as Values;
  // The owner does not exist yet, so whoever takes the request supplies its key.
  delete params[link.foreignKey];
  return params;
}

function* nest(run: Run, slot: Slot, value: unknown, context: object): Steps<unknown> {
  if (value === undefined || value === null) return value;
  const link = slot.link as Link;
  const nested: unknown[] = [];
  for (const item of wishesOf(run, slot, value, context)) {
    nested.push(item instanceof Wish ? yield* nestedParams(run, slot, link, item) : item);
  }
  return link.kind === 'children' ? nested : nested[0];
}

export const paramsFor: Strategy = {
  name: 'paramsFor',
  async: true,
  associations: 'saved',
  associated: () => strategyNamed('create'),
  *steps(run) {
    const { assigned, children, plan } = run.layout;
    yield* settle(run);
    const wanted = assigned.filter(({ name, given }) => given || !plan.shape.generated.has(name));
    const params = (run.record = valuesOf(run, wanted));
    for (const slot of children) {
      const nested = yield* settleWith(run, slot, nest);
      if (nested !== undefined) params[slot.name] = nested;
    }
    return params;
  },
};
