import type { Sequelize } from 'sequelize';
import { onSequelizeInstance } from '../instances';
import { releaseConnections } from '../../../database/isolation';
import { dialectNamed } from '../../../database/dialects';
import { isolationMode, type IsolationMode } from '../../../database/isolation/mode';
import { copies } from '../../../database/template/copies';
import { isolate } from './isolate';
import { redirect, settleBeforeUse } from './redirect';
import {
  hasDatabaseSettings,
  databaseSettings,
  refuseProduction,
  setDatabaseSettings,
} from '../../../database/template/settings';
import type { DatabaseMode, Site, TemplateRecord } from '../../../database/store/types';

export interface GuardSettings {
  database?: DatabaseMode;
  isolation?: IsolationMode;
  databaseIds?: 'rewind' | 'keep';
  /** Absent in the preparing process. */
  templates?: TemplateRecord;
}

/** Keeps every Sequelize instance of this realm, present and future, off its own database. */
export function guardDatabases(
  site: Site,
  { database, isolation, databaseIds, templates }: GuardSettings,
): void {
  refuseProduction();
  const guarded = hasDatabaseSettings();
  setDatabaseSettings({
    site,
    mode: database ?? 'scratch',
    // What the preparing process read of the environment would become an input of the cache.
    databaseIds,
    isolation: templates && isolationMode(isolation, database === 'configured'),
    preparing: templates === undefined,
    templates: templates?.templates ?? [],
    instances: templates?.instances,
  });
  if (guarded) return;
  onSequelizeInstance((sequelize) => {
    // A setup file or dotenv may have changed it since.
    refuseProduction();
    isolate(sequelize, redirect(sequelize));
    settleBeforeUse(sequelize, (copy) => isolate(sequelize, copy));
  });
}

/**
 * Refuses early: Sequelize would first ask for the driver of a dialect that is of no use here. Its
 * constructor calls `getDialect` before that, and would swallow the error of a `beforeInit` hook.
 */
export function refuseOtherDialects({ prototype }: typeof Sequelize): void {
  const { getDialect } = prototype;
  prototype.getDialect = function () {
    const dialect = getDialect.call(this);
    dialectNamed(dialect);
    return dialect;
  };
}

/** For the preparing process, once it has read the config. */
export function setDatabaseMode({ database, isolation }: GuardSettings): void {
  Object.assign(databaseSettings(), { mode: database ?? 'scratch', isolation });
}

/** Closes every connection and gives up the copies. Instances work again in a later file. */
export async function closeDatabases(): Promise<void> {
  if (!hasDatabaseSettings()) return;
  const state = databaseSettings();
  state.closed = !state.preparing;
  await releaseConnections().finally(() => Promise.all(copies.map((copy) => copy.close())));
}
