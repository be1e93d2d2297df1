import { keepDatabases } from '../database/template/kept';
import { databaseSettings } from '../database/template/settings';
import type { Scope } from '../scope/scope';
import { nameWithin } from './scope-name';

/** FACTORY_JEST_KEEP, for a scope that has failed and is about to be undone. */
export async function keepAfter(scope: Scope, runnerPid: number | undefined): Promise<void> {
  const lines = await keepDatabases(runnerPid);
  if (lines.length === 0) return;
  const name = nameWithin(databaseSettings().site.root, scope);
  const head = `factory-jest: the database as "${name}" left it, until the next run:`;
  process.stderr.write(`\n${[head, ...lines].join('\n  ')}\n\n`);
}
