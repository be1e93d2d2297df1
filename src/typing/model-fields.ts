import type { Model } from 'sequelize';
import type { Exported, ModelName, OfModel } from './known';
import type { Callable, Get, IsLoose, KeysOf, Loose, Or, Untyped } from './operators';

// A model is described twice: by its own type, and by its entry in the generated declarations.
// The type wins. The entry adds what people leave undeclared: timestamps, foreign keys,
// associations, and in JavaScript everything.

/** Enough to tell a Sequelize record, and far cheaper to compare with than `Model`. */
export interface SequelizeRecord {
  _attributes: unknown;
  isNewRecord: boolean;
}

type Inherited = keyof Model;

type DataKeys<Type, Key extends keyof Type> = Key extends unknown
  ? IsLoose<Type[Key]> extends true
    ? Key
    : Type[Key] extends Callable
      ? never
      : Key
  : never;

type OwnKeys<Type> =
  IsLoose<Type> extends true ? never : DataKeys<Type, Exclude<keyof Type, Inherited>>;

/** The fields that a record's type declares. */
export type DeclaredKey<Instance> = Instance extends SequelizeRecord
  ? OwnKeys<Instance> | OwnKeys<Instance['_attributes']>
  : IsLoose<Instance> extends true
    ? never
    : DataKeys<Instance, keyof Instance>;

export type DeclaredValue<Instance, Key> = Exclude<
  Key extends keyof Instance ? Instance[Key] : Get<Get<Instance, '_attributes'>, Key>,
  undefined
>;

export type ColumnKey<Name> = KeysOf<OfModel<Name, 'columns'>>;
export type ToOneKey<Name> = KeysOf<OfModel<Name, 'one'>>;
export type ToManyKey<Name> = KeysOf<OfModel<Name, 'many'>>;
export type AssociationKey<Name> = ToOneKey<Name> | ToManyKey<Name>;
export type TargetModel<Name, Key> = Get<OfModel<Name, 'one' | 'many'>, Key>;

export type InstanceOfClass<Type> =
  IsLoose<Type> extends true
    ? unknown
    : Type extends abstract new (...args: never[]) => infer Instance
      ? Instance
      : unknown;

/** The type of a model's records where a module exports the model, else `unknown`. */
export type ExportedInstance<Name> = InstanceOfClass<Exported<OfModel<Name, 'exported'>>>;

export type ListedValue<Name, Key> =
  Key extends ToOneKey<Name>
    ? ModelRecord<ExportedInstance<TargetModel<Name, Key>>, TargetModel<Name, Key>>
    : Key extends ToManyKey<Name>
      ? ModelRecord<ExportedInstance<TargetModel<Name, Key>>, TargetModel<Name, Key>>[]
      : Or<Exclude<Get<OfModel<Name, 'columns'>, Key>, null>, Untyped>;

type ListedFields<Instance, Name> = {
  [Key in Exclude<ColumnKey<Name> | AssociationKey<Name>, keyof Instance>]: ListedValue<Name, Key>;
};

/** The record that a helper returns. A model that declares its columns is left exactly as it is. */
export type ModelRecord<Instance, Name> =
  IsLoose<Instance> extends true
    ? true extends OfModel<Name, 'javascript'>
      ? Model & ListedFields<Model, Name> & Loose
      : Untyped
    : Instance extends SequelizeRecord
      ? IsLoose<Instance['_attributes']> extends false
        ? Instance
        : [Name] extends [never]
          ? Instance & Loose
          : [ColumnKey<Name> & keyof Instance] extends [never]
            ? Instance & ListedFields<Instance, Name> & Loose
            : Instance
      : Instance;

type HavingKeys<Keys, Name> = Name extends unknown
  ? [Keys] extends [DeclaredKey<ExportedInstance<Name>>]
    ? [DeclaredKey<ExportedInstance<Name>>] extends [Keys]
      ? Name
      : never
    : never
  : never;

/** The listed models that declare the same fields: a class does not carry its name in its type. */
export type ModelsLike<Instance> = Instance extends SequelizeRecord
  ? [DeclaredKey<Instance>] extends [never]
    ? never
    : HavingKeys<DeclaredKey<Instance>, ModelName>
  : never;
