import type { UserFunction } from '../definition/layer';
import { noteChain } from '../errors/chain';
import { isAsyncFunction, isThenable } from '../values';
import type { Attribute } from './attribute-list';
import type { Evaluation } from './evaluation';
import { contextOf, isSettled, read } from './read-attribute';
import type { Steps } from './steps';

/** Calls a hook, `toCreate` or `initializeWith`, and awaits it if need be. */
export function* callPart(
  evaluation: Evaluation,
  name: string,
  part: UserFunction,
  ...args: [unknown, unknown, unknown?]
): Steps<unknown> {
  try {
    if (isAsyncFunction(part)) evaluation.needAsync(`its ${name} is async`);
    const result = evaluation.call(part, ...args);
    return isThenable(result) ? yield* evaluation.wait(result, `its ${name}`) : result;
  } catch (error) {
    throw noteChain(error, evaluation, name);
  }
}

export function hasHooks(evaluation: Evaluation, name: string): boolean {
  return evaluation.compiled.hooks.has(name);
}

export function* fire(evaluation: Evaluation, name: string, record: unknown): Steps<void> {
  const hooks = evaluation.compiled.hooks.get(name);
  if (!hooks) return;
  const attributes = spreadableContextOf(evaluation);
  for (const hook of hooks)
    yield* callPart(evaluation, name, hook, record, attributes, evaluation.info);
}

/**
 * The `attributes` argument of a hook or of `initializeWith`, which can also be spread. That gives
 * what the record is made from; transients are there for those who name them.
 */
export function spreadableContextOf(
  evaluation: Evaluation,
  onRead?: (attribute: Attribute) => void,
): object {
  const context = Object.create(contextOf(evaluation)) as object;
  for (const attribute of evaluation.attributeList.byName.values()) {
    const get = (): unknown => {
      onRead?.(attribute);
      return read(evaluation, attribute);
    };
    const enumerable = !attribute.transient && isSettled(evaluation, attribute);
    Object.defineProperty(context, attribute.name, { get, enumerable });
  }
  return context;
}
