import type { Scope } from '../../scope/scope';
import { realmState } from '../../support/realm-state';
import type { Way } from '../restore/snapshots';
import { real } from '../work/real-timers';

/** A scope that used real commits, reported once its copy has been put back. */
export interface RealScope {
  scope: Scope;
  reason: string;
  /** The milliseconds spent on going real and on putting the copy back. */
  cost: number;
}

const listeners = realmState('real-scope-listeners', (): ((real: RealScope) => void)[] => []);

export function onRealScope(listener: (real: RealScope) => void): void {
  listeners.push(listener);
}

export function reportRealScope(real: RealScope): void {
  for (const listener of listeners) listener(real);
}

/** What a step of undoing was for: see `Way`, or going real, or noting the state to go back to. */
export type Cause = Way | 'rollback' | 'commit' | 'note';

/** For the profiler. The time is in milliseconds. */
export const undoSteps = realmState<{ listener?(cause: Cause, time: number): void }>(
  'undo-steps',
  () => ({}),
);

/** Reports the time that a step takes. `cause` may go by its result. */
export async function undoStep<Result>(
  cause: Cause | ((result: Result) => Cause | undefined),
  step: () => Promise<Result>,
): Promise<Result> {
  const start = real.now();
  const result = await step();
  const found = typeof cause === 'string' ? cause : cause(result);
  if (found) undoSteps.listener?.(found, real.now() - start);
  return result;
}
