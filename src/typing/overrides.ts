import type { AssociationTo, Handle, ManyOf, Run, SequenceOf } from './handles';
import type { OfModel } from './known';
import type {
  AssociationKey,
  ColumnKey,
  DeclaredKey,
  DeclaredValue,
  ExportedInstance,
  ListedValue,
  SequelizeRecord,
  TargetModel,
  ToManyKey,
  ToOneKey,
} from './model-fields';
import type { Anything, Get, IsLoose, Loose, Or, Untyped } from './operators';
import type {
  InstanceOf,
  IsListed,
  ModelOf,
  Nested,
  TransientKey,
  TypedTransients,
} from './subject';

export type FieldKey<Ref> =
  DeclaredKey<InstanceOf<Ref>> | ColumnKey<ModelOf<Ref>> | AssociationKey<ModelOf<Ref>>;

export type FieldValue<Ref, Key> =
  Key extends DeclaredKey<InstanceOf<Ref>>
    ? DeclaredValue<InstanceOf<Ref>, Key>
    : Key extends keyof TypedTransients<Ref>
      ? TypedTransients<Ref>[Key]
      : ListedValue<ModelOf<Ref>, Key>;

export type KnownAttributes<Ref> = {
  [Key in (FieldKey<Ref> | TransientKey<Ref>) & string]: FieldValue<Ref, Key>;
};

/** Any key may be right where the declarations list neither a model nor a typed factory. */
type IsOpen<Ref> = [ModelOf<Ref>] extends [never]
  ? IsListed<Ref> extends false
    ? true
    : IsLoose<InstanceOf<Ref>>
  : false;

/** What a lazy attribute or a hook reads. */
export type Attributes<Ref> =
  IsOpen<Ref> extends true ? KnownAttributes<Ref> & Loose : KnownAttributes<Ref>;

/** Plain data with every literal kept. */
export type Literal = '' | 0 | false | [Literal] | Literal[] | { [key: string]: Literal };

/**
 * Nothing, once `Ref` is known. Until then it stops the result of `() => 'admin'` from becoming
 * `string`, which is settled before the compiler has seen which model the function is for.
 */
type KeepLiterals<Ref> = Ref extends never ? Literal : never;

export type Lazy<Value, Ref> = (
  attributes: Attributes<Ref>,
  run: Run,
) => Value | PromiseLike<Value | KeepLiterals<Ref>> | KeepLiterals<Ref> | undefined;

type Table<Model> = Or<OfModel<Model, 'table'>, Untyped>;

/** `_model` keeps a record of another model from passing for overrides. */
type NestedOverrides<Model, Made> = Overrides<
  Nested<Model, Made extends SequelizeRecord ? Made : ExportedInstance<Model>>
> & { _model?: never };

type Given<Made> = IsLoose<Made> extends true ? SequelizeRecord : Made;
type One<Model, Made, Ref> =
  Given<Made> | NestedOverrides<Model, Made> | AssociationTo<Table<Model>, Attributes<Ref>>;

type ToOne<Model, Made, Ref> = One<Model, Made, Ref> | null;
type ToMany<Model, Made, Ref> =
  readonly (One<Model, Made, Ref> | Handle<Given<Made>>)[] | ManyOf<Table<Model>, Attributes<Ref>>;

type Element<List> = List extends readonly (infer Item)[] ? Item : never;

/** A column that has no declared type takes what Sequelize takes. */
type Unlisted<Value> = Value extends Date ? Date | string | number : Value;

/** With no association listed at this key, the field's type has to tell. */
type ByType<Value, Ref> = Value extends SequelizeRecord
  ? ToOne<never, Value, Ref>
  : Value extends readonly SequelizeRecord[]
    ? ToMany<never, Value[number], Ref>
    : InstanceOf<Ref> extends SequelizeRecord
      ? Value
      : Value extends readonly unknown[]
        ? Value | ManyOf<Untyped, Attributes<Ref>>
        : Value extends object
          ? Value | AssociationTo<Untyped, Attributes<Ref>>
          : Value;

type Input<Ref, Key, Value> =
  Key extends ToOneKey<ModelOf<Ref>>
    ? ToOne<TargetModel<ModelOf<Ref>, Key>, NonNullable<Value>, Ref>
    : Key extends ToManyKey<ModelOf<Ref>>
      ? ToMany<TargetModel<ModelOf<Ref>, Key>, Element<Value>, Ref>
      : IsLoose<Value> extends true
        ? AnyInput<Ref>
        : Key extends DeclaredKey<InstanceOf<Ref>> | keyof TypedTransients<Ref>
          ? ByType<Value, Ref>
          : Unlisted<Get<OfModel<ModelOf<Ref>, 'columns'>, Key>>;

export type AnyInput<Ref> =
  Anything | AssociationTo<Untyped, Attributes<Ref>> | ManyOf<Untyped, Attributes<Ref>>;

// A conditional type, so that a function's parameters are typed from what has been inferred so
// far without ending inference.
export type OrLazy<Value, Ref> = Ref extends unknown
  ? Value | Lazy<Value, Ref> | SequenceOf<Value, Attributes<Ref>> | undefined
  : never;

/** What may be written at one key, in a definition or as an override. */
export type Attribute<Ref, Key> = OrLazy<
  Input<Ref, Key, string extends Key ? unknown : FieldValue<Ref, Key>>,
  Ref
>;

export type Overrides<Ref> = { [Key in keyof Attributes<Ref>]?: Attribute<Ref, Key> };

type KnownOverrides<Ref> = { [Key in keyof KnownAttributes<Ref>]?: Attribute<Ref, Key> };

/**
 * The overrides of a call. `object` lets in a value whose type is an interface, which fits no index
 * signature, and keeps a misspelt trait, with its `length`, from passing for overrides.
 */
export type OverridesArgument<Ref> =
  IsOpen<Ref> extends true
    ? Overrides<Ref> | (KnownOverrides<Ref> & object)
    : 'length' extends keyof Attributes<Ref>
      ? Overrides<Ref> & object
      : Overrides<Ref>;
