import type { Values } from '../factory/adapter';
import { unwrap } from '../factory/brands';
import type { Plan } from '../factory/definition/compile';
import { holdsAssociation } from '../factory/definition/declared-association';
import { ArgumentError } from '../factory/errors/errors';
import { keyOf } from '../factory/evaluation/context';
import { sourceOf, type Origin } from '../factory/evaluation/evaluation';
import { planOfWish } from '../factory/evaluation/make-associated';
import { perform, prepare } from '../factory/evaluation/perform';
import { contextOf } from '../factory/evaluation/read-attribute';
import { checkRecord, isNested, wishesOf, type Wish } from '../factory/evaluation/record-request';
import type { Steps } from '../factory/evaluation/steps';
import { isSequence } from '../factory/sequence/sequence';
import { isThenable } from '../factory/values';
import { strategyNamed } from './named';

function isFixed(value: unknown): boolean {
  if (value === undefined || typeof value === 'function') return false;
  return !isSequence(value) && !holdsAssociation(value);
}

interface Search {
  found: unknown;
  /** What to create from if nothing was found: the overrides, with each parent that does exist. */
  overrides: Values;
}

function* search(plan: Plan, given: Values | undefined, origin: Origin): Steps<Search> {
  const { shape, factory } = plan;
  const run = prepare(plan, given, strategyNamed('create'), origin);
  if (!shape.find) {
    throw new ArgumentError(
      `findOrCreate() needs a table to search, but factory "${factory.name}" makes ${shape.name}. ` +
        'Use create().',
    );
  }
  const overrides = { ...given };
  const where: Values = {};
  let mayExist = true;
  for (const slot of run.layout.assigned) {
    let value = slot.rank < plan.callRank ? undefined : unwrap(sourceOf(run, slot));
    if (isThenable(value)) value = overrides[slot.name] = yield value;
    if (!isFixed(value)) continue;
    const { link } = slot;
    if (!link) {
      where[slot.name] = value;
      continue;
    }
    if (isNested(run, slot, value)) {
      const [wish] = wishesOf(run, slot, value, contextOf(run)) as Wish[];
      const parent = yield* search(planOfWish(run, slot, link, wish), value, origin);
      value = overrides[slot.name] = parent.found ?? parent.overrides;
      if (!parent.found) {
        mayExist = false;
        continue;
      }
    }
    checkRecord(run, link, value);
    const key = keyOf(link, value) ?? null;
    // No row points at a parent that is not saved yet.
    if (value !== null && key === null) mayExist = false;
    Object.assign(where, value === null ? {} : link.scope, { [link.foreignKey]: key });
  }
  return { found: mayExist ? yield shape.find(where) : undefined, overrides };
}

/** Finds by the fixed values that the call sets, else creates. */
export function* findOrCreate(
  plan: Plan,
  given: Values | undefined,
  origin: Origin,
): Steps<unknown> {
  const { found, overrides } = yield* search(plan, given, origin);
  return found ?? (yield* perform(plan, overrides, strategyNamed('create'), origin));
}
