import { noteChain } from '../errors/chain';
import { spreadableContextOf } from './context';
import type { UserFunction } from '../definition/layer';
import type { Run } from './evaluation';
import type { Steps } from './steps';
import { isAsyncFunction, isThenable } from '../values';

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
