import type { ValuesOf } from './values';
import type { FactoryName, ModelName, OfFactory } from '../known';
import type { LayerKey } from '../layer';
import type { AnyRow, ExportedInstance, SequelizeRecord } from '../model-fields';
import type { Empty, Flat, Get, IsLoose } from '../operators';
import type { InstanceOfSubject } from '../orm-subjects';
import type { Defining, Of } from '../subject';

type FullName<Name, Scope> = Name extends string
  ? Scope extends ''
    ? Name
    : `${Scope & string}/${Name}`
  : string;

export type TransientsOfTraits<Traits> = Get<Traits[keyof Traits], 'transient'>;

type AttributesOfTraits<Traits> = {
  [Name in keyof Traits]: [keyof Traits[Name] & LayerKey] extends [never]
    ? Traits[Name]
    : Get<Traits[Name], 'attributes'>;
}[keyof Traits];

type PlainData<Inherited, Values, Traits> = Flat<
  Omit<Inherited, keyof Values> &
    ValuesOf<Values> &
    Partial<Omit<ValuesOf<AttributesOfTraits<Traits>>, keyof Values | keyof Inherited>>
>;

type ListedInstance<Name, Model> = ExportedInstance<
  Name extends FactoryName ? OfFactory<Name, 'model'> : Extract<Model, ModelName>
>;

/** The type of the model's records, with `Empty` for `Object`. */
type BaseInstance<Name, Model, Parent> = [Model] extends [never]
  ? [Parent] extends [never]
    ? ListedInstance<Name, never>
    : Of<Parent, 'instance'>
  : IsLoose<Model> extends true
    ? unknown
    : Model extends string
      ? ListedInstance<Name, Model>
      : Model extends ObjectConstructor
        ? Empty
        : InstanceOfSubject<Model>;

type DefinedInstance<Base, Values, Traits, Built> =
  IsLoose<Base> extends true
    ? unknown
    : Base extends SequelizeRecord | AnyRow
      ? Base
      : Base extends Record<string, unknown>
        ? [Built] extends [never]
          ? PlainData<Base, Values, Traits>
          : Awaited<Built>
        : Base;

/** The attributes of a plain class that only its constructor sees. They are typed as transients. */
type Inputs<Instance, Values> =
  IsLoose<Instance> extends true
    ? never
    : Instance extends SequelizeRecord | AnyRow
      ? never
      : Omit<Values, keyof Instance>;

type WithInherited<Own, Parent> = [Parent] extends [never]
  ? [keyof Own] extends [never]
    ? unknown
    : Flat<Own>
  : Flat<Own & Omit<Of<Parent, 'transients'>, keyof Own>>;

export type InferredSubject<Scope, Name, Model, Parent, Values, Transients, Traits, Built> =
  DefinedInstance<
    BaseInstance<FullName<Name, Scope>, Name extends string ? Model : Name, Parent>,
    Values,
    Traits,
    Built
  > extends infer Instance
    ? Defining<
        FullName<Name, Scope>,
        Instance,
        WithInherited<ValuesOf<Transients | Inputs<Instance, Values>>, Parent>
      >
    : never;
