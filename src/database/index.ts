export { attachRun, releaseRun } from './run';
export type { Secrets, Site, TemplateRecord } from './template/types';
// eslint-disable-next-line no-restricted-imports -- until src/project imports them from there
export { buildTemplates, setDatabaseMode } from '../sequelize/connection';
