// The tables as the project sees them, joined to the tables as factories see them. Each side loads
// at its first use, so that a test file whose models are all an ORM's pays for neither.
import type { Orm } from '../orm';
import type { TableModel } from './table-model';

const language = (): typeof import('./orm').tablesOrm =>
  (require('./orm') as typeof import('./orm')).tablesOrm;
// By its path, which keeps it out of what every test file loads.
const project = (): typeof import('./project') => require(require.resolve('./project'));
const types = (): typeof import('./type-text') => require(require.resolve('./type-text'));

const isClass = (subject: object): boolean => typeof subject === 'function';

export const orm: Orm = {
  name: 'tables',
  nameOf: (subject) => (isClass(subject) ? undefined : language().nameOf(subject)),
  adapterOf: (model) => (isClass(model) ? undefined : language().adapterOf(model)),
  modelFor: (subject) => language().modelFor(subject),
  findModel: (name) => language().findModel(name),
  covering: (table) => language().covering?.(table),
  modelsNamed: (name) => language().modelsNamed!(name),
  modelNames: () => language().modelNames(),
  whyNoModels: () => language().whyNoModels(),
  explain: (error) => language().explain(error),
  models: () => orm.modelNames().map((name) => orm.findModel(name)!),
  typeText: (model, writer) => types().typeText(model, writer),
  tooling: () => ({
    sourceOf({ table: { offPath, schema, name } }: TableModel) {
      return { call: { helper: 'table', argument: offPath ? `${schema}.${name}` : name } };
    },
  }),
  configure: (config, root) => project().useDatabaseUrls(config, root),
  databases: () => project().declareUrls(),
  copyOf: (url) => (typeof url === 'string' ? project().copyAtUrl(url) : undefined),
};
