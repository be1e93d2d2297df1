import type { AnyFactory, Factory } from './handles';
import type { InferredSubject, TransientsOfTraits } from './inferred/factory';
import type { Definition } from './layer';
import type { Empty, InferenceOnly, IsLoose, Once, Spread } from './operators';
import type { ModelSubject } from './orm-subjects';
import type { Defining, Of, Target } from './subject';

// The compiler reads a definition twice. The first time it skips functions, whose parameters it
// cannot type yet, and infers nothing from an object that holds one unless it does so key by key.
// So the functions in a definition see the early types, and the handle gets the final ones.

type KeyByKey<Values> = { [Key in keyof Values]: Values[Key] };

interface EarlySites<Model, Parent, TraitName extends string, Values, Transients, ByTrait> {
  model?: Model;
  parent?: Parent;
  attributes?: KeyByKey<Values>;
  transient?: KeyByKey<Transients>;
  traits?: Record<TraitName, unknown> & {
    [Name in keyof ByTrait]: { transient: KeyByKey<ByTrait[Name]> };
  };
}

interface FinalSites<Values, Transients, Traits, Built> {
  attributes?: Values;
  transient?: Transients;
  traits?: Traits;
  initializeWith?: (...args: never[]) => Built;
}

type OfEachTrait<ByTrait> = {
  [Name in keyof ByTrait]: IsLoose<ByTrait[Name]> extends true ? never : ByTrait[Name];
}[keyof ByTrait];

/** One deferred type with bare arguments, because the compiler rebuilds it at each key it reads. */
type Early<Scope, Name, Model, Parent, Values, Transients, ByTrait, Built> = [Name] extends [never]
  ? never
  : InferredSubject<
      Scope,
      Name,
      Model,
      Target<Parent, Scope>,
      Values,
      Transients | OfEachTrait<ByTrait>,
      Empty,
      Built
    >;

type AllTraits<Scope, Own, Parent> = [Parent] extends [never]
  ? Own
  : Spread<Own | Of<Target<Parent, Scope>, 'traits'>>;

type HandleOf<Subject, Trait> =
  Subject extends Defining<infer Name, infer Instance, infer Transients>
    ? Factory<Name, Instance, Trait, Transients>
    : never;

export interface DefineFactory<Scope = ''> {
  <
    Name extends string | ModelSubject,
    Model extends string | ModelSubject = never,
    Parent extends string | AnyFactory = never,
    TraitName extends string = never,
    EarlyValues = Empty,
    EarlyTransients = Empty,
    EarlyByTrait = Empty,
    Values = Empty,
    Transients = Empty,
    Traits = Empty,
    Built = never,
  >(
    nameOrModel: Name,
    definition?: Definition<
      Early<Scope, Name, Model, Parent, EarlyValues, EarlyTransients, EarlyByTrait, Built>,
      Scope,
      AllTraits<Scope, TraitName, Parent>
    > &
      InferenceOnly<
        Name,
        EarlySites<Model, Parent, TraitName, EarlyValues, EarlyTransients, EarlyByTrait> &
          FinalSites<Values, Transients, Traits, Built>
      >,
  ): Once<
    Name,
    HandleOf<
      InferredSubject<
        Scope,
        Name,
        Model,
        Target<Parent, Scope>,
        Values,
        Transients | TransientsOfTraits<Traits>,
        Traits,
        Built
      >,
      AllTraits<Scope, TraitName, Parent>
    >
  >;
}
