// What every test file knows of Sequelize, whether or not it loads it.
import type { Sequelize } from 'sequelize';
import { FactoryError } from '../../support/factory-error';
import type { LoadingWatch, OrmListing } from '../orm';
import { isSequelizeClass } from './is-sequelize-class';
import { beforeUse, loadedCopies, onSequelizeLoaded } from './loaded-copies';

const instances = (): typeof import('./instances') => require('./instances');

function refuseVersion(version: string): never {
  throw new FactoryError(
    `factory-jest works with Sequelize 6, from 6.5 on, and this project loads Sequelize ${version}. ` +
      'Run `npm install sequelize@6`, or take factory-jest out of the config for these tests.',
  );
}

const loading: LoadingWatch<typeof Sequelize> = {
  // Its ES module wraps its CommonJS one, whose entry requires `./sequelize`, so `import` is seen too.
  isPackage: (name) => name.includes('sequelize'),
  isLibrary: isSequelizeClass,
  checkPackage(nameOrFile) {
    if (/@sequelize[\\/]core([\\/]|$)/.test(nameOrFile)) refuseVersion('7');
  },
  onLoaded: onSequelizeLoaded,
  loadedCopies,
  beforeUse,
  refuseUnredirected: () => instances().refuseUnredirected(),
  watch: (library) => instances().watchSequelize(library),
  guard(library) {
    const { version } = library as unknown as { version: string };
    const [major, minor] = version.split('.').map(Number);
    if (major !== 6 || minor < 5) refuseVersion(version);
    (require('./connection/guard') as typeof import('./connection/guard')).guardSequelize(library);
  },
};

export const sequelize: OrmListing = {
  title: 'Sequelize',
  packageName: 'sequelize',
  loading,
  // A model's class may be handed to a factory where nothing has watched the package load.
  isAlwaysInUse: true,
  errors: () => (require('./explain-error') as typeof import('./explain-error')).sequelizeErrors,
  adoption: () => (require(require.resolve('./adoption')) as typeof import('./adoption')).adoption,
  watchHooks: (around) =>
    (require('./hook-internals') as typeof import('./hook-internals')).watchModelHooks(around),
  load: () => (require('./index') as typeof import('./index')).orm,
};
