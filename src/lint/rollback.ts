import { releaseConnections } from '../database/isolation';
import { hasDatabaseSettings, refuseProduction } from '../database/template/settings';
import { projectDatabases } from '../orm/databases';
import { orms } from '../orm/orms';
import { FactoryError } from '../support/factory-error';
import { realmState } from '../support/realm-state';

const state = realmState('lint-rollback', () => ({ running: 0 }));

/** A script knows a database only for the sake of plain rows, and what saves those cannot be rolled back. */
export function refuseWithoutRollback(): void {
  if (hasDatabaseSettings() || projectDatabases().length === 0) return;
  throw new FactoryError(
    'In a script, lint() cannot undo the rows that it would write to this database. Run ' +
      '`npx factory-jest lint`, or call lint() in a test: both work on a copy.',
  );
}

/**
 * Sees to it that the scopes of `work` roll back. The runner's glue has done so already. In a plain
 * script each client keeps its own database, and works as before once no scope is open.
 */
export async function withRollback<Result>(work: () => Promise<Result>): Promise<Result> {
  if (hasDatabaseSettings()) return work();
  refuseProduction();
  for (const orm of orms()) orm.tooling?.().rollBackInPlace?.();
  state.running++;
  try {
    return await work();
  } finally {
    if (--state.running === 0) await releaseConnections();
  }
}
