export { buildTemplates, type BuildOptions } from './build/build-templates';
export { closeDatabases, guardDatabases, setDatabaseMode, type GuardSettings } from './guard';
