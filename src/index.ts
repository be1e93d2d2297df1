import { armAutoload } from './project/autoload';

export { defineConfig, type Config } from './config/config';
export { InvalidFactoryError, lint } from './lint';
export { loadFactories, reloadFactories } from './project/load-factories';
export { testDatabaseUrl } from './project/test-database-url';
export {
  defineFixtures,
  fixture,
  given,
  givenOnce,
  keepRowsBetweenTests,
  travelBack,
  travelBy,
  travelTo,
  useDefault,
  useRealTransactions,
} from './setup';
export { FactoryError } from './support/factory-error';
export { association, many, sequence } from './api/attributes';
export {
  defineDefaults,
  defineFactory,
  defineSequence,
  defineStrategy,
  defineTrait,
  modifyFactory,
  rewindSequences,
  setSequence,
} from './api/define';
export {
  attributesFor,
  attributesForList,
  attributesForPair,
  build,
  buildList,
  buildPair,
  buildStubbed,
  buildStubbedList,
  buildStubbedPair,
  create,
  createList,
  createPair,
  findOrCreate,
  generate,
  generateList,
  paramsFor,
  paramsForList,
  paramsForPair,
} from './api/helpers';
export { namespace } from './api/namespace';
export { onFactoryRun } from './api/on-factory-run';
export { table } from './api/table';

// What the functions return. Without these, `declaration: true` could not name a file's exports.
export type { Evaluation, StrategyHelper } from './typing/custom-strategy';
export type { GivenHandle } from './typing/given';
export type { Association, Factory, Handle, Many, Sequence } from './typing/handles';
export type { Namespace } from './typing/namespace';
export type { TableHandle } from './typing/orm-subjects';

armAutoload();
