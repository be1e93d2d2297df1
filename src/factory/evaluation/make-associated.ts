import type { Link, Values } from '../adapter';
import { kindOf } from '../brands';
import { planOf, type Plan } from '../definition/compile';
import { holdsAssociation } from '../definition/declared-association';
import type { Factory } from '../definition/factory';
import { factoryOfModel, findFactory, makes } from '../definition/find-factory';
import { shapeOf, shapeOfRecord } from '../definition/find-model';
import { lookUp, registry } from '../definition/registry';
import { describeStep, noteChain } from '../errors/chain';
import { AssociationError } from '../errors/errors';
import { isThenable } from '../values';
import type { Slot } from './attribute-list';
import { keyOf } from './context';
import { defaultParent } from './default-parents';
import { namespaceOf, sourceOf, type Origin, type Run, type Strategy } from './evaluation';
import { perform } from './perform';
import { checkRecord, isList, isNested, Wish, wishesOf } from './record-request';
import type { Steps } from './steps';

/** Whether what an attribute gave is not yet its value. Refuses what cannot become one. */
export function needsMaking(run: Run, slot: Slot, value: unknown): boolean {
  if (!slot.associated) return typeof value === 'object' && holdsAssociation(value);
  if (holdsAssociation(value) || isNested(run, slot, value)) return true;
  if (Array.isArray(value) && slot.link?.kind !== 'parent') {
    return value.some((item) => isThenable(item) || isNested(run, slot, item));
  }
  if (slot.link && run.strategy.associations !== 'omitted') checkRecord(run, slot.link, value);
  return false;
}

function factoryOfWish(slot: Slot, link: Link | undefined, wish: Wish): Factory {
  const named = wish.association?.factory;
  if (named !== undefined || !link) return findFactory(named ?? slot.name, wish.namespace);
  const namesake = lookUp(registry.factories, slot.name, wish.namespace);
  if (namesake && makes(namesake, shapeOf(link.target))) return namesake;
  return factoryOfModel(link.target, wish.namespace);
}

export function planOfWish(run: Run, slot: Slot, link: Link | undefined, wish: Wish): Plan {
  const factory = factoryOfWish(slot, link, wish);
  const named = wish.association?.factory;
  const preferred = typeof named === 'function' ? (named as Link['target']) : link?.target;
  let plan: Plan;
  try {
    plan = planOf(factory, wish.association?.traits ?? [], wish.namespace, preferred);
  } catch (error) {
    throw noteChain(error, run, describeStep(factory.name, slot.name));
  }
  if (!link || !plan.hasModel || shapeOf(link.target).includes(plan.shape.model)) return plan;
  throw new AssociationError(
    `"${slot.name}" needs a record of ${link.target.name}, but factory "${factory.name}" makes ` +
      `${plan.shape.name}. Name a factory of ${link.target.name}.`,
  );
}

/** The origin of a run that makes a record for one of `run`'s attributes. */
export function originBelow(run: Run, slot: Slot, wish?: Wish): Origin {
  const { helper, batch } = run.origin;
  const association = wish?.nested ? undefined : wish?.association;
  const isFixed =
    association === sourceOf(run, slot) &&
    typeof association?.overrides !== 'function' &&
    typeof association?.count !== 'function';
  return {
    namespace: association && wish ? wish.namespace : namespaceOf(run, slot),
    async: run.async,
    helper,
    index: wish?.index,
    parent: run,
    key: slot.name,
    link: slot.link,
    fixed: isFixed ? association : undefined,
    batch,
  };
}

/** Saves a record that was passed or merely built, when the run saves its associations. */
export function* saveIfNew(run: Run, slot: Slot, record: unknown): Steps<void> {
  if (typeof record !== 'object' || record === null || kindOf(record)) return;
  if (run.strategy.associations !== 'saved' || run.descendsFrom(record)) return;
  const shape = shapeOfRecord(record);
  const state = shape.stateOf(record);
  if (state === 'saved') return;
  try {
    if (state === 'stub') {
      throw new AssociationError(
        `"${slot.name}" was given a stub of ${shape.name}, which has no row. Make it with create().`,
      );
    }
    const stopping = run.origin.batch?.stop();
    if (stopping) yield stopping;
    yield Promise.resolve(shape.saveGraph(record));
  } catch (error) {
    throw noteChain(error, run, slot.name);
  }
}

export function* makeWish(
  run: Run,
  slot: Slot,
  wish: Wish,
  plan: Plan,
  overrides: Values | undefined,
  strategy: Strategy = run.strategy.associated(wish.association?.strategy),
): Steps<unknown> {
  if (strategy.async) run.needAsync(`"${slot.name}" uses the strategy "${strategy.name}"`);
  const record = yield* perform(plan, overrides, strategy, originBelow(run, slot, wish));
  if (strategy.associations !== 'saved' && slot.link) yield* saveIfNew(run, slot, record);
  return record;
}

function* makeOne(run: Run, slot: Slot, link: Link | undefined, item: unknown): Steps<unknown> {
  if (!(item instanceof Wish)) {
    const record = isThenable(item) ? yield* run.wait(item, `"${slot.name}"`) : item;
    if (slot.link) yield* saveIfNew(run, slot, record);
    return record;
  }
  const plan = planOfWish(run, slot, link, item);
  const overrides = item.overrides(run, plan.shape);
  const isPlain =
    item.index === undefined &&
    plan.traits.length === 0 &&
    Object.values(overrides ?? {}).every((value) => value === undefined);
  const standIn = isPlain ? defaultParent(plan) : undefined;
  if (!standIn) return yield* makeWish(run, slot, item, plan, overrides);
  yield* saveIfNew(run, slot, standIn);
  return standIn;
}

/** Makes the records that an attribute asks for, before its own record exists. */
export function* resolve(run: Run, slot: Slot, value: unknown, context: object): Steps<unknown> {
  if (!needsMaking(run, slot, value)) {
    if (slot.link) yield* saveIfNew(run, slot, value);
    return value;
  }
  // An association at a foreign key's own column gives the key.
  const column =
    slot.link || slot.transient ? undefined : run.layout.plan.shape.linkOfColumn(slot.name);
  // Only a belongs-to can take its parent's key later.
  const stopping = slot.link ? undefined : run.origin.batch?.stop();
  if (stopping) yield stopping;
  const made: unknown[] = [];
  for (const item of wishesOf(run, slot, value, context)) {
    made.push(yield* makeOne(run, slot, slot.link ?? column, item));
  }
  if (isList(value)) return made;
  if (slot.link && run.strategy.associations !== 'omitted') checkRecord(run, slot.link, made[0]);
  if (!column) return made[0];
  yield* saveIfNew(run, slot, made[0]);
  return keyOf(column, made[0]);
}
