import { kindOf, unwrap } from '../brands';
import { holdsAssociation } from '../definition/declared-association';
import type { UserFunction } from '../definition/layer';
import { noteChain } from '../errors/chain';
import { CycleError, UnsettledAttributeError } from '../errors/errors';
import { findSequence } from '../sequence/named-sequences';
import { isSequence, type Sequence } from '../sequence/sequence';
import { copy, isAsyncFunction, isThenable } from '../values';
import type { Slot } from './attribute-list';
import { makeContext } from './context';
import { namespaceOf, sourceOf, UNSET, type Run } from './evaluation';
import { needsMaking, resolve, saveIfNew } from './make-associated';
import { finish, type Steps } from './steps';

const BUSY = Symbol('busy');

/** What an attribute gave, while that still has to be awaited or made into records. */
class Unsettled {
  constructor(readonly raw: unknown) {}
}

const nextValue = (sequence: Sequence, attributes: object): unknown => sequence.next(attributes);

function produce(run: Run, slot: Slot): unknown {
  let value = sourceOf(run, slot);
  if (typeof value === 'function') {
    if (!run.async && isAsyncFunction(value)) run.needAsync(`"${slot.name}" is async`);
    if (kindOf(value) !== 'handle')
      value = run.call(value as UserFunction, contextOf(run), run.info);
    value = unwrap(value);
  } else if (!slot.given && !isSequence(value)) value = copy(value);
  if (typeof value !== 'object') return value;
  if (isSequence(value)) {
    const { global } = value;
    const sequence = global === undefined ? value : findSequence(global, namespaceOf(run, slot));
    return run.call(nextValue as UserFunction, sequence, contextOf(run));
  }
  const hasHandles = Array.isArray(value) && value.some((item) => kindOf(item) === 'handle');
  return hasHandles ? (value as unknown[]).map(unwrap) : value;
}

function evaluate(run: Run, slot: Slot): unknown {
  run.values[slot.index] = BUSY;
  run.reading.push(slot);
  try {
    let value = produce(run, slot);
    if (isThenable(value)) {
      // It may fail before its turn comes, or its turn may never come.
      const promise = Promise.resolve(value);
      promise.catch(() => undefined);
      run.needAsync(`"${slot.name}" is async`);
      value = new Unsettled(promise);
    } else if (needsMaking(run, slot, value)) value = new Unsettled(value);
    return (run.values[slot.index] = value);
  } catch (error) {
    run.values[slot.index] = UNSET;
    throw noteChain(error, run, slot.name);
  } finally {
    run.reading.pop();
  }
}

function cycle(run: Run, slot: Slot): Error {
  const path = [...run.reading.slice(run.reading.indexOf(slot)), slot].map(({ name }) => name);
  return new CycleError(
    `Attributes of factory "${run.layout.plan.factory.name}" depend on each other: ` +
      `${path.join(' > ')}. Give one of them a value of its own.`,
  );
}

function tooEarly(run: Run, slot: Slot): Error {
  const { plan, children, order } = run.layout;
  const reader = run.reading[0];
  const who = reader ? `"${reader.name}"` : 'a hook';
  let fix = `Move "${slot.name}" above ${who}.`;
  if (children.includes(slot)) {
    fix = 'It is made after the record: move the reading to afterCreate, or use a transient.';
  } else if (!order.includes(slot)) {
    fix = `Make the transient "${slot.name}" an async function or a bare association.`;
  } else if (!reader) {
    fix = 'Move the reading from beforeBuild to afterBuild.';
  } else if (reader.associated && !slot.associated) {
    fix = `Associations settle first: move the work of "${slot.name}" into an async ${who}.`;
  }
  return new UnsettledAttributeError(
    `In factory "${plan.factory.name}", ${who} reads "${slot.name}" before it has settled. ${fix}`,
  );
}

function* complete(run: Run, slot: Slot, { raw }: Unsettled, make = resolve): Steps<unknown> {
  run.values[slot.index] = BUSY;
  run.reading.push(slot);
  try {
    const value = isThenable(raw) ? unwrap(yield* run.wait(raw, `"${slot.name}"`)) : raw;
    return (run.values[slot.index] = yield* make(run, slot, value, contextOf(run)));
  } catch (error) {
    run.values[slot.index] = UNSET;
    throw noteChain(error, run, slot.name);
  } finally {
    run.reading.pop();
  }
}

/** The final value of an attribute, evaluated now if it has not been. */
export function read(run: Run, slot: Slot): unknown {
  let value = run.values[slot.index];
  if (value === UNSET) value = evaluate(run, slot);
  else if (value === BUSY) throw cycle(run, slot);
  if (!(value instanceof Unsettled)) return value;
  const omitted = run.strategy.associations === 'omitted';
  const isChild = slot.link && slot.link.kind !== 'parent';
  if (isThenable(value.raw) || (!omitted && (run.async || isChild))) throw tooEarly(run, slot);
  const { async } = run;
  run.async = false;
  try {
    return finish(complete(run, slot, value));
  } finally {
    run.async = async;
  }
}

function readByUser(run: Run, slot: Slot): unknown {
  if (slot.associated) run.origin.batch?.noteRead();
  return read(run, slot);
}

/** The `attributes` argument of a lazy attribute. */
export function contextOf(run: Run): object {
  return (run.context ??= makeContext(run, readByUser));
}

export function isSettled(run: Run, slot: Slot): boolean {
  const value = run.values[slot.index];
  return value !== UNSET && value !== BUSY && !(value instanceof Unsettled);
}

/** Settles one slot, with `make` to turn what it gave into records. */
export function settleWith(run: Run, slot: Slot, make: typeof resolve): Steps<unknown> {
  const known = run.values[slot.index];
  const value = known === UNSET ? evaluate(run, slot) : known;
  return complete(run, slot, value instanceof Unsettled ? value : new Unsettled(value), make);
}

/** Does what `settle` does, and says so, unless something has to be made or awaited. */
export function settleAtOnce(run: Run): boolean {
  const { layout, values } = run;
  if (run.async || !layout.alone) return false;
  for (const slot of layout.order) {
    if (slot.transient) continue;
    const value = values[slot.index];
    if ((value === UNSET ? evaluate(run, slot) : value) instanceof Unsettled) return false;
  }
  return true;
}

/** Evaluates everything that the record is made from. */
export function* settle(run: Run): Steps<void> {
  const { associations } = run.strategy;
  for (const slot of run.layout.order) {
    const unwanted = associations === 'omitted' && !slot.given;
    if (unwanted && (slot.link || holdsAssociation(slot.value))) continue;
    if (slot.transient && !run.async && !slot.associated) continue;
    let value = run.values[slot.index];
    if (value === UNSET) value = evaluate(run, slot);
    if (value instanceof Unsettled) {
      if (!unwanted || isThenable(value.raw)) yield* complete(run, slot, value);
    } else if (slot.link && associations === 'saved') yield* saveIfNew(run, slot, value);
  }
}
