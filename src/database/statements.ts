import { realmState } from '../support/realm-state';
import type { Dialect } from './dialect';

type Listener = (statement: { sql: string; dialect: Dialect; isChilds: boolean }) => void;

const listeners = realmState('statement-listeners', () => new Set<{ listener: Listener }>());

/** Each reports the statements that a child process has sent, and of which nobody has heard yet. */
export const statementSources = realmState('statement-sources', () => new Set<() => void>());

function catchUp(): void {
  for (const report of statementSources) report();
}

/**
 * Reports each statement that the application sends, on any connection, its own `BEGIN` and
 * `COMMIT` included, and none of ours or of a driver's. Returns a function that unsubscribes.
 */
export function onStatement(listener: Listener): () => void {
  const subscription = { listener };
  catchUp();
  listeners.add(subscription);
  return () => {
    catchUp();
    listeners.delete(subscription);
  };
}

/** For the profiler, which has to know when each of those statements ends. */
export const statementRuns = realmState<{
  around?<Result>(sql: string, dialect: Dialect, send: () => Result): Result;
}>('statement-runs', () => ({}));

export function reportStatement(sql: string, dialect: Dialect, isChilds = false): void {
  for (const { listener } of listeners) listener({ sql, dialect, isChilds });
}
