import { realmState } from '../support/realm-state';
import type { Dialect } from './dialect';

type Listener = (statement: { sql: string; dialect: Dialect }) => void;

const listeners = realmState('statement-listeners', () => new Set<{ listener: Listener }>());

/**
 * Reports each statement that the application sends, on any connection, its own `BEGIN` and
 * `COMMIT` included, and none of ours or of a driver's. Returns a function that unsubscribes.
 */
export function onStatement(listener: Listener): () => void {
  const subscription = { listener };
  listeners.add(subscription);
  return () => void listeners.delete(subscription);
}

/** For the profiler, which has to know when each of those statements ends. */
export const statementRuns = realmState<{
  around?<Result>(sql: string, dialect: Dialect, send: () => Result): Result;
}>('statement-runs', () => ({}));

export function reportStatement(sql: string, dialect: Dialect): void {
  for (const { listener } of listeners) listener({ sql, dialect });
}
