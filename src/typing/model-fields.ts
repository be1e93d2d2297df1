import type { SequelizeModel, SequelizeRecord } from '../support/sequelize-types';
import type { Exported, IsRow, ModelName, OfModel } from './known';
import type { Callable, Get, IsLoose, KeysOf, Loose, Once, Or, Untyped } from './operators';

// A model is described twice: by the type of its instances, and by its entry in the generated
// declarations. The type wins. The entry adds what people leave undeclared: timestamps, foreign
// keys, associations, and in JavaScript everything.

export type { SequelizeRecord };
export type AnyRow = FactoryJest.Row<unknown>;

type Inherited = keyof SequelizeModel;

type DataKeys<Type, Key extends keyof Type> = Key extends unknown
  ? IsLoose<Type[Key]> extends true
    ? Key
    : Type[Key] extends Callable
      ? never
      : Key
  : never;

type OwnKeys<Type, Skipped> =
  IsLoose<Type> extends true ? never : DataKeys<Type, Exclude<keyof Type, Skipped>>;

/** The fields that a record's type declares. */
type DeclaredKey<Instance> = Instance extends SequelizeRecord
  ? OwnKeys<Instance, Inherited> | OwnKeys<Instance['_attributes'], Inherited>
  : OwnKeys<Instance, never>;

export type ColumnKey<Name> = KeysOf<OfModel<Name, 'columns'>>;
export type ToOneKey<Name> = KeysOf<OfModel<Name, 'one'>>;
export type ToManyKey<Name> = KeysOf<OfModel<Name, 'many'>>;
export type AssociationKey<Name> = KeysOf<OfModel<Name, 'one' | 'many'>>;
type ListedKey<Name> = KeysOf<OfModel<Name, 'columns' | 'one' | 'many'>>;

export type InstanceOfClass<Type> =
  IsLoose<Type> extends true
    ? unknown
    : Type extends abstract new (...args: never[]) => infer Instance
      ? Instance
      : unknown;

/** The type of a model's records where a module exports the model, else `unknown`. */
export type ExportedInstance<Name> =
  IsRow<Name> extends true
    ? FactoryJest.Row<Name>
    : InstanceOfClass<Exported<OfModel<Name, 'exported'>>>;

type InAttributes<Instance, Key> =
  IsLoose<Get<Instance, '_attributes'>> extends true
    ? never
    : Exclude<Get<Get<Instance, '_attributes'>, Key>, undefined>;

/** The declared type of a field, or `never`. */
export type DeclaredValue<Instance, Key> = Key extends Inherited
  ? InAttributes<Instance, Key>
  : Key extends keyof Instance
    ? Exclude<Instance[Key], undefined>
    : InAttributes<Instance, Key>;

export type ExportedRecord<Name> = ModelRecord<ExportedInstance<Name>, Name>;

type ListedValue<Name, Key> =
  Key extends ToOneKey<Name>
    ? ExportedRecord<Get<OfModel<Name, 'one'>, Key>>
    : Key extends ToManyKey<Name>
      ? ExportedRecord<Get<OfModel<Name, 'many'>, Key>>[]
      : Or<Exclude<Get<OfModel<Name, 'columns'>, Key>, null>, Untyped>;

type FieldValue<Declared, Name, Key> = [Declared] extends [never]
  ? ListedValue<Name, Key>
  : Declared;

/**
 * The keys of `_attributes` are slow to work out, and a model's entry has them all. One test of all
 * keys at once is cheaper than a test of each.
 */
type UnlistedKey<Instance, Name> = [Name] extends [never]
  ? DeclaredKey<Instance>
  : Instance extends unknown
    ? keyof Instance extends Inherited | ListedKey<Name>
      ? never
      : OwnKeys<Instance, Inherited | ListedKey<Name>>
    : never;

export type FieldKey<Instance, Name> = Once<
  Name | [Instance],
  ListedKey<Name> | UnlistedKey<Instance, Name>
> &
  string;

/** Every column and association of a model. */
export type Fields<Instance, Name> = {
  [Key in FieldKey<Instance, Name>]: FieldValue<DeclaredValue<Instance, Key>, Name, Key>;
};

/** Whether a record's type says anything of its columns. */
export type DeclaresColumns<Instance, Name> = Instance extends SequelizeRecord
  ? IsLoose<Instance['_attributes']> extends false
    ? true
    : [ColumnKey<Name> & keyof Instance] extends [never]
      ? false
      : true
  : IsRow<Name>;

/** The record that a helper returns. A model that declares its columns is left exactly as it is. */
export type ModelRecord<Instance, Name> =
  IsLoose<Instance> extends true
    ? true extends OfModel<Name, 'javascript'>
      ? SequelizeModel & Fields<SequelizeModel, Name> & Loose
      : Untyped
    : Instance extends SequelizeRecord
      ? DeclaresColumns<Instance, Name> extends true
        ? Instance
        : Instance & Fields<Instance, Name> & Loose
      : Instance;

type HavingKeys<Keys, Name> = Name extends unknown
  ? [Keys, DeclaredKey<ExportedInstance<Name>>] extends [DeclaredKey<ExportedInstance<Name>>, Keys]
    ? Name
    : never
  : never;

/** The listed models that declare the same fields: a class does not carry its name in its type. */
export type ModelsLike<Instance> = Instance extends SequelizeRecord
  ? [DeclaredKey<Instance>] extends [never]
    ? never
    : HavingKeys<DeclaredKey<Instance>, Once<Instance, ModelName>>
  : IsLoose<Instance> extends true
    ? never
    : Get<Instance, '~row'>;

type HavingColumns<Keys, Name> = Name extends unknown
  ? [Keys, Or<DeclaredKey<ExportedInstance<Name>>, null>] extends [
      DeclaredKey<ExportedInstance<Name>> | ToOneKey<Name>,
      Keys,
    ]
    ? Name
    : never
  : never;

/** The same for a record that a helper gave, which may have parents that its class does not declare. */
export type ModelsOfRecord<Instance> = Instance extends SequelizeRecord
  ? string extends keyof Instance
    ? never
    : HavingColumns<DeclaredKey<Instance>, Once<Instance, ModelName>>
  : never;
