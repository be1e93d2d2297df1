import type { UserFunction } from '../definition/layer';
import { noteChain } from '../errors/chain';
import { isAsyncFunction, isThenable } from '../values';
import type { Slot } from './attribute-list';
import type { Run } from './evaluation';
import { contextOf, isSettled, read } from './read-attribute';
import type { Steps } from './steps';

/** Calls a hook, `toCreate` or `initializeWith`, and awaits it if need be. */
export function* callPart(
  run: Run,
  name: string,
  part: UserFunction,
  ...args: [unknown, unknown, unknown?]
): Steps<unknown> {
  try {
    if (isAsyncFunction(part)) run.needAsync(`its ${name} is async`);
    const result = run.call(part, ...args);
    return isThenable(result) ? yield* run.wait(result, `its ${name}`) : result;
  } catch (error) {
    throw noteChain(error, run, name);
  }
}

export function hasHooks(run: Run, name: string): boolean {
  return run.layout.plan.hooks.has(name);
}

export function* fire(run: Run, name: string, record: unknown): Steps<void> {
  const hooks = run.layout.plan.hooks.get(name);
  if (!hooks) return;
  const attributes = spreadableContextOf(run);
  for (const hook of hooks) yield* callPart(run, name, hook, record, attributes, run.info);
}

/**
 * The `attributes` argument of a hook or of `initializeWith`, which can also be spread. That gives
 * what the record is made from; transients are there for those who name them.
 */
export function spreadableContextOf(run: Run, onRead?: (slot: Slot) => void): object {
  const context = Object.create(contextOf(run)) as object;
  for (const slot of run.layout.slots.values()) {
    const get = (): unknown => {
      onRead?.(slot);
      return read(run, slot);
    };
    const enumerable = !slot.transient && isSettled(run, slot);
    Object.defineProperty(context, slot.name, { get, enumerable });
  }
  return context;
}
