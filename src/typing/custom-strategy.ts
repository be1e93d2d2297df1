import type { SyncListHelper, SyncOneHelper, SyncPairHelper } from './helpers';
import type { IsLoose, Loose, Untyped } from './operators';

/** Stands for the record of whichever factory the helper is called with. */
interface TheRecord extends Loose {
  '~record': true;
}

interface MayWait<Result> {
  /** In an async `result`, and where associations are saved, this gives a promise: await it. */
  (): Result;
  async(): Promise<Result>;
}

interface BuiltIn {
  create: Promise<TheRecord>;
  build: TheRecord;
  buildStubbed: TheRecord;
  attributesFor: Loose;
  paramsFor: Promise<Loose>;
}

/** One record in the making, as a custom strategy sees it. */
export interface Evaluation {
  /** The factory's name. */
  readonly factory: string;
  /** The record's place in a list. */
  readonly index: number | undefined;
  /** What `attributesFor` would give. */
  attributes: MayWait<Loose>;
  /** The unsaved record, after its build hooks. */
  build: MayWait<TheRecord>;
  /** Saves the record as the factory says, with no create hooks. */
  save<Saved extends object>(record: Saved): Promise<Saved>;
  /** Runs the hooks with this name. It gives a promise when one of them is async. */
  fire(hook: string, record?: unknown): void | Promise<void>;
  /** Hands over to a built-in strategy, and gives what its helper would. */
  run<Name extends keyof BuiltIn>(strategy: Name): BuiltIn[Name];
}

/** What `defineStrategy` returns. */
export interface StrategyHelper<What = [Untyped], When = 'sync', Scope = ''> extends SyncOneHelper<
  What,
  Scope,
  When
> {
  list: SyncListHelper<What, Scope, When>;
  pair: SyncPairHelper<What, Scope, When>;
}

type Typed<Result> = IsLoose<Result> extends true ? never : Result;

type Outcome<Result> = [Extract<Typed<Result>, { '~record': true }>] extends [never]
  ? [Result]
  : 'record';

type Timing<Result, Follows> = [
  Extract<Typed<Result>, PromiseLike<unknown>> | Extract<Follows, 'create' | 'paramsFor'>,
] extends [never]
  ? 'sync'
  : 'async';

export type DefineStrategy<Scope = ''> = <Result, Follows extends string = 'build'>(
  name: string,
  definition: {
    /** The strategy that associations follow, or a `result` for them. Default: `'build'`. */
    association?: Follows | ((evaluation: Evaluation) => unknown);
    result(evaluation: Evaluation): Result;
  },
) => StrategyHelper<Outcome<Awaited<Result>>, Timing<Result, Follows>, Scope>;
