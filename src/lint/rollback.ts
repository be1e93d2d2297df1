import type { Sequelize } from 'sequelize';
import { releaseConnections } from '../database/isolation';
import { hasDatabaseSettings, refuseProduction } from '../database/template/settings';
import { guardInPlace } from '../orm/sequelize/connection/in-place';
import { isolate } from '../orm/sequelize/connection/isolate';
import { dialectOf, targetOf } from '../orm/sequelize/connection/target';
import { onSequelizeInstance } from '../orm/sequelize/instances';
import { realmState } from '../support/realm-state';

const state = realmState('lint-rollback', () => ({ installed: false, running: 0 }));

function isolateInPlace(sequelize: Sequelize): void {
  guardInPlace(sequelize);
  isolate(sequelize, {
    dialect: dialectOf(sequelize),
    inMemory: targetOf(sequelize).database === ':memory:',
    shared: true,
  });
}

/**
 * Sees to it that the scopes of `work` roll back. The runner's glue has done so already. In a plain
 * script each instance keeps its own database, and works as before once no scope is open.
 */
export async function withRollback<Result>(work: () => Promise<Result>): Promise<Result> {
  if (hasDatabaseSettings()) return work();
  refuseProduction();
  if (!state.installed) onSequelizeInstance(isolateInPlace);
  state.installed = true;
  state.running++;
  try {
    return await work();
  } finally {
    if (--state.running === 0) await releaseConnections();
  }
}
