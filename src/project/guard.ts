import type { Sequelize } from 'sequelize';
import { currentScope } from '../scope/stack';
import { guardDatabases, refuseOtherDialects } from '../orm/sequelize/connection/guard';
import { isNoted, refuseUnredirected, watchSequelize } from '../orm/sequelize/instances';
import { beforeUse } from '../orm/sequelize/loaded-copies';
import { watchSchemaErrors } from '../orm/sequelize/schema-advice';
import { FactoryError } from '../support/factory-error';
import { realmState } from '../support/realm-state';
import { currentSession } from './session';

const guard = realmState('guard', () => ({ started: false, classes: new WeakSet<object>() }));

export function refuseSequelize(version: string): never {
  throw new FactoryError(
    `factory-jest works with Sequelize 6, from 6.5 on, and this project loads Sequelize ${version}. ` +
      'Run `npm install sequelize@6`, or take factory-jest out of the config for these tests.',
  );
}

/** Makes ready to redirect and roll back every instance of this realm. */
export function startGuard(): void {
  if (guard.started) return;
  const session = currentSession();
  if (!session) {
    throw new FactoryError(
      'Sequelize was loaded before factory-jest could protect its database. ' +
        "Use `preset: 'factory-jest'`, or call 'factory-jest/global-setup' from your globalSetup.",
    );
  }
  const { site, plan } = session;
  guardDatabases(site, {
    database: plan?.database ?? 'scratch',
    isolation: plan?.isolation,
    databaseIds: plan?.databaseIds,
    templates: plan?.templates,
  });
  guard.started = true;
}

/** For a realm that outlives its run, once it has the next one's session. */
export function restartGuard(): void {
  if (!guard.started) return;
  guard.started = false;
  startGuard();
}

/** Puts one copy of Sequelize under guard, before the project can make an instance of it. */
export function guardSequelize(sequelizeClass: typeof Sequelize): void {
  if (guard.classes.has(sequelizeClass)) return;
  const { version } = sequelizeClass as unknown as { version: string };
  const [major, minor] = version.split('.').map(Number);
  if (major !== 6 || minor < 5) refuseSequelize(version);
  startGuard();
  guard.classes.add(sequelizeClass);
  refuseOtherDialects(sequelizeClass);
  watchSequelize(sequelizeClass);
  watchSchemaErrors(sequelizeClass);
  beforeUse(sequelizeClass, (sequelize) => {
    if (!isNoted(sequelize) && currentScope()) refuseUnredirected();
  });
}
