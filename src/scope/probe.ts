import { realmState } from '../support/realm-state';
import { enterScope, leaveScope, originScope, runAs } from './stack';

const queue = realmState('probes', () => ({ last: Promise.resolve() as Promise<unknown> }));

/** What has to be done before an experiment starts, since its own steps cannot wait for that. */
export const beforeProbes = realmState('before-probes', () => new Set<() => unknown>());

async function run<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  const scope = enterScope('probe', name);
  let result: Result;
  try {
    for (const prepare of beforeProbes) await runAs(scope, prepare);
    result = await runAs(scope, work);
  } catch (error) {
    await leaveScope(scope);
    throw error;
  }
  const failures = await leaveScope(scope);
  if (failures.length > 0) throw failures[0];
  return result;
}

/**
 * Runs an experiment in a scope of its own, which is rolled back even under real transactions.
 * Scopes form a stack, so probes started side by side take turns; one may start another.
 */
export function probe<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  if (originScope()?.kind === 'probe') return run(name, work);
  const turn = queue.last.then(() => run(name, work));
  queue.last = turn.catch(() => undefined);
  return turn;
}
