import type { NonAttributeBrand, OptionalBrand } from '../support/sequelize-types';
import type { AssociationTo, Handle, ManyOf } from './handles';
import type { IsRow, OfModel } from './known';
import type {
  AssociationKey,
  ColumnKey,
  DeclaredValue,
  ExportedInstance,
  FieldKey,
  SequelizeRecord,
  ToManyKey,
  ToOneKey,
} from './model-fields';
import type { Get, IsLoose, Or, Spread, Untyped } from './operators';
import type { FromOrm, OfRowModel, Stored, StoredValue, TargetOf } from './rows';

type Table<Model> = Or<OfModel<Model, 'table'>, Untyped>;
type Given<Instance> =
  IsLoose<Instance> extends true
    ? SequelizeRecord
    : Instance extends FactoryJest.Row<infer Model>
      ? Stored<Model> & OfRowModel<Model>
      : Instance;

/**
 * An input may be the overrides of another model, which are made of inputs. overrides.ts closes
 * that loop by adding the member `overrides`.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface Nesting<Model, Instance> {}

/** Keeps a record of another model from passing for overrides. */
type NoRecord<Model> =
  IsRow<Model> extends true ? OfRowModel<Model> & { _attributes?: never } : { _model?: never };

type ToOne<Model, Instance> =
  | Given<Instance>
  | (Nesting<Model, Instance>['overrides'] & NoRecord<Model>)
  | AssociationTo<Table<Model>>;

type ToMany<Model, Instance> =
  | readonly (
      | ToOne<Model, Instance>
      | Handle<Given<Instance> | Promise<Given<Instance>>>
      | ManyOf<Table<Model>>
    )[]
  | ManyOf<Table<Model>>;

/** An association's target: as its module exports it, else as the owner's field declares it. */
type TargetInstance<Model, Owner, Key> =
  IsLoose<ExportedInstance<Model>> extends true
    ? Or<RecordIn<DeclaredValue<Owner, Key>>, unknown>
    : ExportedInstance<Model>;

type RecordIn<Value> = Extract<
  Value extends readonly (infer Item)[] ? Item : Value,
  SequelizeRecord
>;

/** With no association listed at a key, the type of its value has to tell. */
export type InputByType<Value, IsPlain> = Value extends object
  ? Value extends SequelizeRecord
    ? ToOne<never, Value> | null
    : Value extends readonly SequelizeRecord[]
      ? ToMany<never, Value[number]>
      : IsPlain extends true
        ? Value | (Value extends readonly unknown[] ? ManyOf<Untyped> : AssociationTo<Untyped>)
        : Value
  : Value;

/** A column that has no declared type takes what Sequelize takes. */
type Undeclared<Value> = Value extends Date ? Date | string | number : Value;

/** A string enum's member may be written as its text, as the column holds it. */
export type TextInput<Value> = Value extends string ? Value | `${Value}` : Value;

type Without<Value, Brand> = Value extends infer Bare & Brand ? Bare : Value;

/** Without `CreationOptional`, so that an error lists an enum's values as they are written. */
export type Unbranded<Value> = Without<Value, OptionalBrand>;

/** Without `NonAttribute`, whose brand a project's own declarations cannot name. */
export type UnbrandedRecord<Value> = Without<Value, NonAttributeBrand>;

type ColumnInput<Declared, Instance, Model, Key> = [Declared] extends [never]
  ? Undeclared<Get<OfModel<Model, 'columns'>, Key>>
  : IsLoose<Declared> extends true
    ? unknown
    : [Model] extends [never]
      ? InputByType<Declared, Instance extends SequelizeRecord ? false : true>
      : TextInput<Unbranded<Declared>>;

/** An association may be written at its foreign key. In a model that is not listed, any may be one. */
type ForeignKey<Model> = [Model] extends [never] ? string : OfModel<Model, 'keys'>;

type OneInput<Target, Instance, Key> =
  | ToOne<Target, TargetInstance<Target, Instance, Key>>
  | PromiseLike<Given<TargetInstance<Target, Instance, Key>>>
  | null;
type ManyInput<Target, Instance, Key> = ToMany<Target, TargetInstance<Target, Instance, Key>>;

/** What may be given for each of a model's fields. The defaults are worked out once for all keys. */
export type Inputs<
  Instance,
  Model,
  One = ToOneKey<Model>,
  Many = ToManyKey<Model>,
  Foreign = ForeignKey<Model>,
> = {
  [Key in FieldKey<Instance, Model>]: Key extends One
    ? OneInput<Get<OfModel<Model, 'one'>, Key>, Instance, Key>
    : Key extends Many
      ? ManyInput<Get<OfModel<Model, 'many'>, Key>, Instance, Key>
      : | ColumnInput<DeclaredValue<Instance, Key>, Instance, Model, Key>
        | (Key extends Foreign ? AssociationTo<Untyped> : never);
};

/** A column takes what it gives, and whatever else its ORM or driver takes for it. */
export type RowValue<Model, Key> = Spread<
  TextInput<StoredValue<Model, Key>> | Get<FromOrm<Model, 'input'>, Key>
>;

/** The same for a table, or another ORM's model. */
export type RowInputs<Model> = {
  [Key in (ColumnKey<Model> | AssociationKey<Model>) & string]: Key extends ToOneKey<Model>
    ? OneInput<TargetOf<Model, Key>, unknown, Key>
    : Key extends ToManyKey<Model>
      ? ManyInput<TargetOf<Model, Key>, unknown, Key>
      : Key extends OfModel<Model, 'computed'>
        ? [`The database computes '${Key}'`]
        : | RowValue<Model, Key>
          | (Key extends OfModel<Model, 'keys'> ? AssociationTo<Untyped> : never);
};
