import { realmState } from '../support/realm-state';

type Listener = (statement: { sql: string }) => void;

const listeners = realmState('statement-listeners', () => new Set<{ listener: Listener }>());

/**
 * Reports each statement that the application sends through Sequelize, its own `BEGIN` and
 * `COMMIT` included, and none of ours. Returns a function that unsubscribes.
 */
export function onStatement(listener: Listener): () => void {
  const subscription = { listener };
  listeners.add(subscription);
  return () => void listeners.delete(subscription);
}

export function reportStatement(sql: string): void {
  for (const { listener } of listeners) listener({ sql });
}
