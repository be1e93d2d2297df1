export { association, many, sequence } from './attributes';
export {
  defineDefaults,
  defineFactory,
  defineSequence,
  defineStrategy,
  defineTrait,
  modifyFactory,
  rewindSequences,
  setSequence,
} from './define';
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
} from './helpers';
export { namespace } from './namespace';
export { onFactoryRun } from './on-factory-run';

// What the functions return. Without these, `declaration: true` could not name a file's exports.
export type { Evaluation, StrategyHelper } from '../typing/custom-strategy';
export type { Association, Factory, Handle, Many, Sequence } from '../typing/handles';
export type { Namespace } from '../typing/namespace';
