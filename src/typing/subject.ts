import type { AnyFactory } from './handles';
import type {
  CheckedName,
  Exported,
  FactoryName,
  GlobalTrait,
  OfFactory,
  OfModel,
  Resolved,
} from './known';
import type {
  DeclaredKey,
  ExportedInstance,
  InstanceOfClass,
  ModelRecord,
  ModelsLike,
  SequelizeRecord,
} from './model-fields';
import type { AnyString, Class, Empty, Get, IsLoose, Or, Untyped } from './operators';

// A subject is what the types know about the factory behind a name, a handle or a model. Members of
// an interface are worked out only when read. That matters for the handle: two factory files that
// each need the other's handle type would be circular, so it is read as seldom as can be.

/** The first argument of a helper. */
export type Reference = FactoryName | AnyString | AnyFactory | Class;

/** The parameter type for a reference: itself, or a sentence when it names no factory. */
export type Checked<Ref, Scope = ''> = Ref extends string
  ? CheckedName<Ref, Scope, FactoryName, 'factory'>
  : Ref;

/** A reference with its name written in full. A name that is not known becomes `string`. */
export type Target<Ref, Scope = ''> = Ref extends string
  ? Or<Resolved<Ref, Scope, FactoryName>, string>
  : Ref;

type Part<Handle, Key> = Handle extends AnyFactory ? Get<Handle['~factory'], Key> : unknown;
type HandlePart<Name, Key> = Part<Exported<OfFactory<Name, 'handle'>>, Key>;

type HandleTransient<Name, Key> = Name extends unknown
  ? Key extends OfFactory<Name, 'transients' | 'inputs'>
    ? Key extends keyof HandlePart<Name, 'transients'>
      ? HandlePart<Name, 'transients'>[Key]
      : Untyped
    : never
  : never;

type ListedTransients<Name> = {
  [Key in OfFactory<Name, 'transients' | 'inputs'> & string]: HandleTransient<Name, Key>;
};

/** The exported model, unless it declares nothing: then the factory file may have typed it. */
type NamedInstance<Name, Instance> = [DeclaredKey<Instance>] extends [never]
  ? IsLoose<HandlePart<Name, 'instance'>> extends true
    ? Instance
    : HandlePart<Name, 'instance'>
  : Instance;

interface ByName<Name> {
  name: Name;
  model: OfFactory<Name, 'model'>;
  instance: NamedInstance<Name, ExportedInstance<OfFactory<Name, 'model'>>>;
  trait: never;
  transients: ListedTransients<Name>;
}

type ModelOfHandle<Name, Instance> = Name extends FactoryName
  ? Instance extends SequelizeRecord
    ? OfFactory<Name, 'model'>
    : IsLoose<Instance> extends true
      ? OfFactory<Name, 'model'>
      : never
  : ModelsLike<Instance>;

interface ByHandle<Name, Handle> {
  name: string extends Name
    ? OfModel<ModelsLike<Part<Handle, 'instance'>>, 'factory'>
    : Extract<Name, FactoryName>;
  model: ModelOfHandle<Name, Part<Handle, 'instance'>>;
  instance: Part<Handle, 'instance'>;
  trait: Part<Handle, 'trait'>;
  transients: Part<Handle, 'transients'>;
}

interface ByModel<Model, Instance, Name> {
  name: Name;
  model: Model;
  instance: Instance;
  trait: never;
  transients: ListedTransients<Name>;
}

/** A named factory as another definition sees it, which never reads its handle. */
export interface Associated<Name> {
  readonly '~subject': {
    name: Name;
    model: OfFactory<Name, 'model'>;
    instance: ExportedInstance<OfFactory<Name, 'model'>>;
    trait: never;
    transients: Empty;
  };
}

/** The target of an association, whichever of its factories is used. */
export interface Nested<Model, Instance> {
  readonly '~subject': ByModel<Model, Instance, OfModel<Model, 'factories'>>;
}

type SubjectOf<Ref> = Ref extends FactoryName
  ? ByName<Ref>
  : Ref extends AnyFactory
    ? ByHandle<Part<Ref, 'name'>, Ref>
    : '~subject' extends keyof Ref
      ? Ref['~subject']
      : ByModel<
          ModelsLike<InstanceOfClass<Ref>>,
          InstanceOfClass<Ref>,
          OfModel<ModelsLike<InstanceOfClass<Ref>>, 'factory'>
        >;

export type NameOf<Ref> = Get<SubjectOf<Ref>, 'name'>;
export type ModelOf<Ref> = Get<SubjectOf<Ref>, 'model'>;
export type InstanceOf<Ref> = Get<SubjectOf<Ref>, 'instance'>;
export type TypedTransients<Ref> = Get<SubjectOf<Ref>, 'transients'>;

export type TransientKey<Ref> =
  | keyof TypedTransients<Ref>
  | OfFactory<NameOf<Ref>, 'transients' | 'inputs'>
  | FactoryJest.Traits[GlobalTrait];

/** Whether the generated declarations know it. Only then can a trait or a key be called wrong. */
export type IsListed<Ref> = [NameOf<Ref> | ModelOf<Ref>] extends [never] ? false : true;

/** The record that the factory makes. */
export type RecordOf<Ref> = Ref extends unknown
  ? ModelRecord<InstanceOf<Ref>, ModelOf<Ref>>
  : never;

/** The traits that the factory can use, but for the global ones. */
export type OwnTrait<Ref> =
  | Get<SubjectOf<Ref>, 'trait'>
  | OfFactory<NameOf<Ref>, 'traits'>
  | OfModel<ModelOf<Ref>, 'traits'>
  | (IsListed<Ref> extends true ? never : AnyString);
