// What every test file knows of TypeORM, whether or not it loads it.
import type { DataSource } from 'typeorm';
import type { LoadingWatch, OrmListing } from '../orm';
import { isDataSource, isLibrary } from './internals';

const sources = (): typeof import('./watch') => require('./watch');

const loading: LoadingWatch<{ DataSource: typeof DataSource }> = {
  // Its ES module wraps its CommonJS one, which requires this file, so `import` is seen too.
  isPackage: (name) => name.endsWith('/data-source/DataSource'),
  isLibrary,
  loadedCopies: (cache) =>
    Object.keys(cache)
      .filter((file) => /[\\/]data-source[\\/]DataSource\.js$/.test(file))
      .map((file): unknown => cache[file]?.exports)
      .filter(isLibrary),
  watch: (library) => sources().watchDataSources(library.DataSource.prototype),
};

export const typeorm: OrmListing = {
  title: 'TypeORM',
  packageName: 'typeorm',
  loading,
  isClient: isDataSource,
  watchHooks: (around) => (require('./timing') as typeof import('./timing')).timeWith(around),
  adoption: () => (require(require.resolve('./adoption')) as typeof import('./adoption')).adoption,
  load: () => (require(require.resolve('./index')) as typeof import('./index')).orm,
};
