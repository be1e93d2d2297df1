export { attachRun, releaseRun } from './run';
export type { Secrets, Site, TemplateRecord } from './template/types';
