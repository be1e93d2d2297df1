import { makeAssociation, makeMany } from '../factory/association';
import { addRunListener } from '../factory/events';
import { openNamespace } from '../factory/namespace';
import { makeSequence } from '../factory/sequence';
import { blamingCaller } from '../strategy/helpers';
import { bind } from './bind';

export const {
  defineFactory,
  modifyFactory,
  defineTrait,
  defineDefaults,
  defineSequence,
  defineStrategy,
  rewindSequences,
  setSequence,
  generate,
  generateList,
  findOrCreate,
  create,
  createList,
  createPair,
  build,
  buildList,
  buildPair,
  buildStubbed,
  buildStubbedList,
  buildStubbedPair,
  attributesFor,
  attributesForList,
  attributesForPair,
  paramsFor,
  paramsForList,
  paramsForPair,
} = bind('');

export const sequence = blamingCaller((...args: unknown[]) => makeSequence(args));
export const association = blamingCaller((...args: unknown[]) => makeAssociation(args));
export const many = blamingCaller((factory: unknown, count: unknown, ...args: unknown[]) =>
  makeMany(factory, count, args),
);
export const namespace = blamingCaller((name: string, options?: { models?: unknown }) =>
  bind(openNamespace(name, options)),
);
export const onFactoryRun = blamingCaller(addRunListener);
