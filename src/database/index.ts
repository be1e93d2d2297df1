export { buildTemplates, type BuildOptions } from './provision/build';
export {
  closeDatabases,
  guardDatabases,
  setDatabaseMode,
  type GuardSettings,
} from './provision/guard';
export { attachRun, releaseRun } from './run';
export type { Secrets, Site, TemplateRecord } from './provision/types';
