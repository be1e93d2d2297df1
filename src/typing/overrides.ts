import type { AssociationTo, Handle, ManyOf, Run } from './handles';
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
import type { Anything, Get, IsLoose, Loose, Once, Or, Untyped } from './operators';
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

/**
 * Any key may be right where the declarations list neither a model nor a typed factory, and in the
 * definition of plain data, which is what decides its keys.
 */
type IsOpen<Ref> = [ModelOf<Ref>] extends [never]
  ? IsListed<Ref> extends false
    ? true
    : '~defining' extends keyof Ref
      ? true
      : IsLoose<InstanceOf<Ref>>
  : false;

/** What a lazy attribute or a hook reads. */
export type Attributes<Ref> =
  IsOpen<Ref> extends true ? KnownAttributes<Ref> & Loose : KnownAttributes<Ref>;

export type Lazy<Value, Ref> = (
  attributes: Attributes<Ref>,
  run: Run,
) => Value | PromiseLike<Value> | undefined;

type Table<Model> = Or<OfModel<Model, 'table'>, Untyped>;

/** `_model` keeps a record of another model from passing for overrides. */
type NestedOverrides<Model, Made> = Overrides<
  Nested<Model, Made extends SequelizeRecord ? Made : ExportedInstance<Model>>
> & { _model?: never };

type Given<Made> = IsLoose<Made> extends true ? SequelizeRecord : Made;

type ToOne<Model, Made> = Given<Made> | NestedOverrides<Model, Made> | AssociationTo<Table<Model>>;

type ToMany<Model, Made> =
  readonly (ToOne<Model, Made> | Handle<Given<Made>>)[] | ManyOf<Table<Model>>;

type Element<List> = List extends readonly (infer Item)[] ? Item : never;

/** A column that has no declared type takes what Sequelize takes. */
type Undeclared<Value> = Value extends Date ? Date | string | number : Value;

/** With no association listed at this key, the field's type has to tell. */
type ByType<Value, Owner> = Value extends SequelizeRecord
  ? ToOne<never, Value> | null
  : Value extends readonly SequelizeRecord[]
    ? ToMany<never, Value[number]>
    : Owner extends SequelizeRecord
      ? Value
      : Value extends readonly unknown[]
        ? Value | ManyOf<Untyped>
        : Value extends object
          ? Value | AssociationTo<Untyped>
          : Value;

type Input<Ref, Key, Value> =
  Key extends ToOneKey<ModelOf<Ref>>
    ? ToOne<TargetModel<ModelOf<Ref>, Key>, Exclude<Value, null>> | null
    : Key extends ToManyKey<ModelOf<Ref>>
      ? ToMany<TargetModel<ModelOf<Ref>, Key>, Element<Value>>
      : Key extends keyof TypedTransients<Ref>
        ? ByType<Value, unknown>
        : Key extends DeclaredKey<InstanceOf<Ref>>
          ? ByType<Value, InstanceOf<Ref>>
          : Undeclared<Get<OfModel<ModelOf<Ref>, 'columns'>, Key>>;

type Literal = '' | 0 | false | [Literal] | Literal[] | { [key: string]: Literal };

/**
 * The result of `() => 'admin'` is settled before the compiler has seen which model the function is
 * for. `Literal` stops it from becoming `string` in the meantime.
 */
type AnyValue<Ref> = Anything | Lazy<Anything | Literal, Ref>;

type OrLazy<Value, Ref> = Ref extends unknown ? Value | Lazy<Value, Ref> | undefined : never;

type Accepted<Ref, Key, Value> =
  Key extends AssociationKey<ModelOf<Ref>>
    ? OrLazy<Input<Ref, Key, Value>, Ref>
    : IsLoose<Value> extends true
      ? AnyValue<Ref>
      : OrLazy<Input<Ref, Key, Value>, Ref>;

/** What may be written at one key, in a definition or as an override. */
export type Attribute<Ref, Key> = Once<
  Ref,
  string extends Key ? AnyValue<Ref> : Accepted<Ref, Key, FieldValue<Ref, Key>>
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
