import type { GlobalTrait, Spelled } from './known';
import type { InferenceOnly, Once, Spread } from './operators';
import type { OverridesArgument, Returned } from './overrides';
import type { RecordOf, Results } from './results';
import type { Checked, Of, Reference, Target } from './subject';

/** A trait's name, as it may be written in this scope. */
export type TraitOf<Ref, Scope = ''> = Of<Ref, 'traits'> | Spelled<GlobalTrait, Scope>;

type Argument<Ref, Scope> = TraitOf<Ref, Scope> | OverridesArgument<Ref> | undefined;

/** Infers the traits and the overrides of a call, which decide what is attached to a row. */
type Noted<Ref, Trait extends string, Given> = InferenceOnly<Ref, `${Trait}`> &
  InferenceOnly<Ref, string | undefined | Given>;

/**
 * What follows the first argument of `create`. As one list rather than a tuple of traits and then
 * overrides, because the compiler then reports the one wrong argument, in a line.
 */
export type Arguments<Ref, Scope = '', Trait extends string = never, Given = unknown> = (Once<
  Ref,
  Spread<Argument<Target<Ref, Scope>, Scope>>
> &
  Noted<Ref, Trait, Given>)[];

type ByIndex<Ref, Keys> = (index: number) => Returned<Ref, Keys> | undefined;

/** The compiler looks for stray keys in no function's result, so `Keys` are inferred and checked. */
type ListArguments<Ref, Scope, Keys extends PropertyKey, Trait extends string, Given> = (Once<
  Ref,
  Spread<Argument<Target<Ref, Scope>, Scope> | ByIndex<Target<Ref, Scope>, Keys>>
> &
  Noted<Ref, Trait, Given> &
  InferenceOnly<Ref, (index: number) => { [Key in Keys]?: unknown } | undefined>)[];

/** The record that a reference makes. */
export type Made<Ref, Trait = never, Given = unknown> = Once<
  Ref,
  RecordOf<Target<Ref>, Trait, Given>
>;

/** `What` names one of `Results`, or is `[result]` for a custom strategy. */
type ResultOf<Ref, What, Trait, Given> = Ref extends unknown
  ? What extends [infer Custom]
    ? Custom
    : Results<Ref, Trait, Given>[What & keyof Results<Ref, Trait, Given>]
  : never;

type Result<Ref, Scope, What, Trait, Given> = Once<
  Ref,
  ResultOf<Target<Ref, Scope>, What, Trait, Given>
>;
type Timed<Value, When> = When extends 'async' ? Promise<Value> : Value;

export interface OneHelper<What, When, Scope = ''> {
  <Ref extends Reference, Trait extends string = never, Given = unknown>(
    factory: Checked<Ref, Scope>,
    ...traitsThenOverrides: Arguments<Ref, Scope, Trait, Given>
  ): Timed<Result<Ref, Scope, What, Trait, Given>, When>;
}

export interface ListHelper<What, When, Scope = ''> {
  <
    Ref extends Reference,
    Keys extends PropertyKey = never,
    Trait extends string = never,
    Given = unknown,
  >(
    factory: Checked<Ref, Scope>,
    count: number,
    ...traitsThenOverrides: ListArguments<Ref, Scope, Keys, Trait, Given>
  ): Timed<Result<Ref, Scope, What, Trait, Given>[], When>;
}

export interface PairHelper<What, When, Scope = ''> {
  <
    Ref extends Reference,
    Keys extends PropertyKey = never,
    Trait extends string = never,
    Given = unknown,
  >(
    factory: Checked<Ref, Scope>,
    ...traitsThenOverrides: ListArguments<Ref, Scope, Keys, Trait, Given>
  ): Timed<[Result<Ref, Scope, What, Trait, Given>, Result<Ref, Scope, What, Trait, Given>], When>;
}

export interface SyncOneHelper<What, Scope = '', When = 'sync'> extends OneHelper<
  What,
  When,
  Scope
> {
  /** The same, for a factory with async attributes or hooks. */
  async: OneHelper<What, 'async', Scope>;
}

export interface SyncListHelper<What, Scope = '', When = 'sync'> extends ListHelper<
  What,
  When,
  Scope
> {
  /** The same, for a factory with async attributes or hooks. */
  async: ListHelper<What, 'async', Scope>;
}

export interface SyncPairHelper<What, Scope = '', When = 'sync'> extends PairHelper<
  What,
  When,
  Scope
> {
  /** The same, for a factory with async attributes or hooks. */
  async: PairHelper<What, 'async', Scope>;
}
