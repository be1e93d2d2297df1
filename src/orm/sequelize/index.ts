// Sequelize as the project sees it, joined to Sequelize as factories see it.
import type { Sequelize } from 'sequelize';
import { projectDatabases } from '../databases';
import type { Orm } from '../orm';
import { redirect } from './connection/redirect';
import { noteInstance, sequelizeInstances } from './instances';
import { modelsOf } from './internals';
import { sequelizeOrm } from './orm';

// By their paths, which keeps what only preparing needs out of what every test file loads.
const databases = (): typeof import('./connection/databases') =>
  require(require.resolve('./connection/databases'));
const rc = (): typeof import('./sequelizerc') => require(require.resolve('./sequelizerc'));
const source = (): typeof import('./makes-sequelize') =>
  require(require.resolve('./makes-sequelize'));
const types = (): typeof import('./type-text') => require(require.resolve('./type-text'));

/** A test may give the models' classes to an instance of its own. */
const isTaken = (sequelize: Sequelize): boolean =>
  Object.values(sequelize.models).some((model) => model.sequelize !== sequelize);

export const orm: Orm = {
  ...sequelizeOrm,
  models: () => sequelizeInstances().flatMap(modelsOf),
  typeText: (model, writer) => types().typeText(model, writer),
  // A project that has its database from elsewhere may well have no Sequelize.
  whyNoModels: () =>
    sequelizeInstances().length === 0 && projectDatabases().length > 0
      ? ''
      : sequelizeOrm.whyNoModels(),
  databases: async () => databases().sequelizeDatabases(),
  tooling: () => (require('./tooling') as typeof import('./tooling')).tooling,
  modelsPlace: (root) => rc().readSequelizerc(root)['models-path'],

  findUnwatched(value) {
    const owner: unknown = typeof value === 'function' ? Reflect.get(value, 'sequelize') : value;
    if (typeof owner === 'object' && owner && 'modelManager' in owner)
      noteInstance(owner as Sequelize);
  },

  copyOf: (client) =>
    typeof (client as Sequelize | null)?.getDialect === 'function'
      ? redirect(client as Sequelize)
      : undefined,

  watchModels() {
    const earlier = sequelizeInstances().length;
    return () => {
      const made = sequelizeInstances().slice(earlier);
      return () => made.some(isTaken);
    };
  },

  nest: {
    coreModule: 'SequelizeCoreModule',
    description: 'no SequelizeModule.forRoot() and no provider of a Sequelize instance',
    // As in Nest's recipe for Sequelize without @nestjs/sequelize.
    providesClient: (token, maker, isFactory) =>
      (isFactory && /^(Symbol\()?sequelize\)?$/i.test(token)) || source().makesSequelize(maker),
  },
};
