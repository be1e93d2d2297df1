// Tells a realm which run it is in, so that its connections can be sent to copies.
import { isolationMode, type IsolationMode } from '../isolation/mode';
import type { DatabaseMode, Site, TemplateRecord } from '../store/types';
import { databaseSettings, refuseProduction, setDatabaseSettings } from './settings';

export interface GuardSettings {
  database?: DatabaseMode;
  isolation?: IsolationMode;
  databaseIds?: 'rewind' | 'keep';
  /** Absent in the preparing process. */
  templates?: TemplateRecord;
}

export function guardDatabases(
  site: Site,
  { database, isolation, databaseIds, templates }: GuardSettings,
): void {
  refuseProduction();
  setDatabaseSettings({
    site,
    mode: database ?? 'scratch',
    databaseIds,
    // What the preparing process read of the environment would become an input of the cache.
    isolation: templates && isolationMode(isolation, database === 'configured'),
    preparing: templates === undefined,
    templates: templates?.templates ?? [],
    instances: templates?.instances,
  });
}

/** For the preparing process, once it has read the config. */
export function setDatabaseMode({ database, isolation }: GuardSettings): void {
  Object.assign(databaseSettings(), { mode: database ?? 'scratch', isolation });
}
