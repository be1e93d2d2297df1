import type { DefineStrategy } from './custom-strategy';
import type { DefineFactory } from './define-factory';
import type * as Helper from './helpers';
import type * as Other from './other-functions';

/** What `namespace` returns: the define functions and the helpers, bound to that scope. */
export interface Namespace<Scope = string> {
  defineFactory: DefineFactory<Scope>;
  modifyFactory: Other.ModifyFactory<Scope>;
  defineTrait: Other.DefineTrait<Scope>;
  defineDefaults: Other.DefineDefaults<Scope>;
  defineSequence: Other.DefineSequence;
  defineStrategy: DefineStrategy<Scope>;
  rewindSequences: Other.RewindSequences<Scope>;
  setSequence: Other.SetSequence<Scope>;
  generate: Other.Generate<Scope>;
  generateList: Other.GenerateList<Scope>;
  findOrCreate: Helper.OneHelper<'record', 'async', Scope>;
  create: Helper.OneHelper<'record', 'async', Scope>;
  createList: Helper.ListHelper<'record', 'async', Scope>;
  createPair: Helper.PairHelper<'record', 'async', Scope>;
  build: Helper.SyncOneHelper<'record', Scope>;
  buildList: Helper.SyncListHelper<'record', Scope>;
  buildPair: Helper.SyncPairHelper<'record', Scope>;
  buildStubbed: Helper.SyncOneHelper<'record', Scope>;
  buildStubbedList: Helper.SyncListHelper<'record', Scope>;
  buildStubbedPair: Helper.SyncPairHelper<'record', Scope>;
  attributesFor: Helper.SyncOneHelper<'attributes', Scope>;
  attributesForList: Helper.SyncListHelper<'attributes', Scope>;
  attributesForPair: Helper.SyncPairHelper<'attributes', Scope>;
  paramsFor: Helper.OneHelper<'params', 'async', Scope>;
  paramsForList: Helper.ListHelper<'params', 'async', Scope>;
  paramsForPair: Helper.PairHelper<'params', 'async', Scope>;
}

export type Root = Namespace<''>;
