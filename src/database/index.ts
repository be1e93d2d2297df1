export { buildTemplates, type BuildOptions } from './provision/build';
export {
  closeDatabases,
  guardDatabases,
  refuseOtherDialects,
  setDatabaseMode,
  type GuardSettings,
} from './provision/guard';
export { attachRun, releaseRun } from './run';
export type { Secrets, Site, TemplateRecord } from './provision/types';
