export { buildTemplates, type BuildOptions } from './build-templates';
export { closeDatabases, guardDatabases, setDatabaseMode, type GuardSettings } from './guard';
