// The tables as the project sees them, joined to the tables as factories see them.
import type { Orm } from '../orm';

// By its path, which keeps it out of what every test file loads.
const project = (): typeof import('./project') => require(require.resolve('./project'));

export const orm: Orm = {
  name: 'tables',
  nameOf: () => undefined,
  modelFor: (subject) => subject as never,
  adapterOf: () => undefined,
  findModel: () => undefined,
  modelNames: () => [],
  whyNoModels: () => '',
  explain() {},
  models: () => [],
  configure: (config, root) => project().useDatabaseUrls(config, root),
  databases: () => project().declareUrls(),
  copyOf: (url) => (typeof url === 'string' ? project().copyAtUrl(url) : undefined),
};
