import type { AnyFactory, Factory } from './handles';
import type { Inputs, RowInputs } from './inputs';
import type {
  CheckedName,
  Exported,
  FactoryName,
  GlobalTransient,
  IsRow,
  OfFactory,
  OfModel,
  Resolved,
} from './known';
import type {
  DeclaresColumns,
  ExportedInstance,
  Fields,
  ModelRecord,
  ModelsLike,
  SequelizeRecord,
} from './model-fields';
import type { AnyString, Empty, Get, IsLoose, KeysOf, Loose, Once, Or, Untyped } from './operators';
import type { InstanceOfSubject, ModelSubject } from './orm-subjects';
import type { AttachedBy, RowFields, RowRecord } from './rows';

/** The first argument of a helper. */
export type Reference = FactoryName | AnyString | AnyFactory | ModelSubject;

/**
 * The parameter type for a reference: itself, or a sentence when it names no factory. The compiler
 * tries it on every name of the project, so those take the shortest branch.
 */
export type Checked<Ref, Scope = ''> = Ref extends FactoryName
  ? Ref
  : Ref extends string
    ? CheckedName<Ref, Scope, FactoryName, 'factory'>
    : Ref;

/** A reference with its name written in full. A name that is not known becomes `string`. */
export type Target<Ref, Scope = ''> = Ref extends string
  ? Or<Resolved<Ref, Scope, FactoryName>, string>
  : Ref;

type ListedTransient<Name> = KeysOf<OfFactory<Name, 'transients'>>;

type WithUntyped<Typed, Keys> = [Keys] extends [never]
  ? Typed
  : Typed & Record<Keys & string, Untyped>;

type FieldsOf<Instance, Model> =
  IsRow<Model> extends true ? RowFields<Model> : Fields<Instance, Model>;

/** The entry of a subject's factory. A model with no written one has a derived one. */
type Maker<Name, Model> = Or<Name, OfModel<Model, 'derived'>>;

/**
 * What the types know about the factory behind a reference. `Name` and `Model` are its entries in
 * the generated declarations, or `never`. Each member is worked out when it is first read.
 */
export interface Subject<Name, Model, Instance, Trait, Transients, IsOpen> {
  name: Name;
  model: Model;
  instance: Instance;
  maker: Maker<Name, Model>;
  /** A record of the model, wherever it is from. */
  anyRecord: IsRow<Model> extends true ? RowRecord<Model> : ModelRecord<Instance, Model>;
  /** The one that a hook is given. */
  record: IsRow<Model> extends true
    ? RowRecord<Model, AttachedBy<Maker<Name, Model>>>
    : ModelRecord<Instance, Model>;
  fields: FieldsOf<Instance, Model>;
  inputs: IsRow<Model> extends true ? RowInputs<Model> : Inputs<Instance, Model>;
  transients: Transients;
  /** Whether any key may be right. */
  open: IsOpen;
  /** What a lazy attribute or a hook reads. */
  attributes: FieldsOf<Instance, Model> &
    WithUntyped<Transients, Exclude<ListedTransient<Name> | GlobalTransient, keyof Transients>> &
    (IsOpen extends true ? Loose : unknown);
  /** All but the global ones. */
  traits:
    | Trait
    | OfFactory<Name, 'traits'>
    | OfModel<Model, 'traits'>
    | ([Name | Model] extends [never] ? AnyString : never);
}

/** A key can be called wrong in a listed model, and in plain data whose factory is listed and typed. */
type IsOpen<Name, Model, Instance> = [Model] extends [never]
  ? [Name] extends [never]
    ? true
    : IsLoose<Instance>
  : false;

// A definition that needs its own handle's type, directly or through another, is circular. So a
// handle is read only for what the declarations cannot say themselves.

type HandlePart<Name, Part> = Or<
  Get<Get<Exported<OfFactory<Name, 'handle'>>, '~factory'>, Part>,
  unknown
>;

type TransientOf<Name, Key, Listed> = [Listed] extends [number | boolean]
  ? Listed
  : Key extends keyof HandlePart<Name, 'transients'>
    ? HandlePart<Name, 'transients'>[Key]
    : IsLoose<Listed> extends true
      ? Untyped
      : Listed;

type TransientOfAny<Name, Key> = Name extends unknown
  ? TransientOf<Name, Key, Get<OfFactory<Name, 'transients'>, Key>>
  : never;

type Transients<Name> = {
  [Key in Once<[Name], ListedTransient<Name>> & string]: TransientOfAny<Name, Key>;
};

/** The exported model, unless it declares nothing: then the factory file may have typed it. */
type NamedInstance<Name, Model, Instance> =
  DeclaresColumns<Instance, Model> extends true
    ? Instance
    : IsLoose<HandlePart<Name, 'instance'>> extends true
      ? Instance
      : HandlePart<Name, 'instance'>;

type Listed<Name, Model, Instance> = Subject<
  Name,
  Model,
  Instance,
  never,
  Transients<Name>,
  IsOpen<Name, Model, Instance>
>;

type ByName<Name, Model> = [Model] extends [never]
  ? ByPlainName<Name, HandlePart<Name, 'instance'>, HandlePart<Name, 'transients'>>
  : Listed<Name, Model, NamedInstance<Name, Model, ExportedInstance<Model>>>;

type ByPlainName<Name, Instance, Typed> =
  IsLoose<Instance> extends true
    ? Listed<Name, never, unknown>
    : Subject<Name, never, Instance, never, Typed, false>;

type ByModel<Model, Instance> = Listed<OfModel<Model, 'factory'>, Model, Instance>;

type ModelOfHandle<Name, Instance> = Name extends FactoryName
  ? Instance extends SequelizeRecord
    ? OfFactory<Name, 'model'>
    : IsLoose<Instance> extends true
      ? OfFactory<Name, 'model'>
      : ModelsLike<Instance>
  : ModelsLike<Instance>;

/** A factory that was defined by its model has no name in its type. */
type NameOfHandle<Name, Model> = string extends Name
  ? OfModel<Model, 'factory'>
  : Name extends FactoryName
    ? Name
    : never;

type ByHandle<Name, Model, Instance, Trait, Typed> = Subject<
  Name,
  Model,
  Instance,
  Trait,
  Typed,
  IsOpen<Name, Model, Instance>
>;

/**
 * A factory as its own definition sees it. The definition of plain data decides its keys. `in out`
 * spares the compiler from measuring the variances, which would visit every factory of the project.
 */
export interface Defining<in out Name, in out Instance, in out Typed> {
  '~subject': Subject<
    NameOfHandle<Name, ModelOfHandle<Name, Instance>>,
    ModelOfHandle<Name, Instance>,
    Instance,
    never,
    Typed,
    [ModelOfHandle<Name, Instance>] extends [never] ? true : false
  >;
}

type ByEntry<Name, Model> = Subject<
  Name,
  Model,
  ExportedInstance<Model>,
  never,
  Empty,
  IsOpen<never, Model, unknown>
>;

/** A named factory as another definition sees it, which never reads its handle. */
export interface Associated<Name> {
  '~subject': ByEntry<Name, OfFactory<Name, 'model'>>;
}

/** The target of an association, whichever of its factories is used. */
export interface Nested<Model, Instance> {
  '~subject': Listed<OfModel<Model, 'factories'>, Model, Instance>;
}

type SubjectOf<Ref> = Ref extends { '~subject': unknown }
  ? Ref['~subject']
  : Ref extends FactoryName
    ? ByName<Ref, OfFactory<Ref, 'model'>>
    : Ref extends Factory<infer Name, infer Instance, infer Trait, infer Typed>
      ? ByHandle<
          NameOfHandle<Name, ModelOfHandle<Name, Instance>>,
          ModelOfHandle<Name, Instance>,
          Instance,
          Trait,
          Typed
        >
      : ByModel<ModelsLike<InstanceOfSubject<Ref>>, InstanceOfSubject<Ref>>;

/** One member of the subject behind each reference. */
export type Of<Ref, Member> = Ref extends unknown ? Get<SubjectOf<Ref>, Member> : never;
