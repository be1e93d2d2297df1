// The records of tables, and of every ORM but Sequelize. The ORM or the catalogue types the columns,
// and the relations are added here, from the model's entry in the generated declarations.
import type { IsRow, OfFactory, OfModel } from './known';
import type {
  AssociationKey,
  ColumnKey,
  ExportedRecord,
  ToManyKey,
  ToOneKey,
} from './model-fields';
import type { Get, IsLoose, KeysOf, Or } from './operators';

/** Tells the compiler which model a record is of. No record has this property. */
export type OfRowModel<Model> = { readonly '~model'?: Model };

/** The model of a record that a helper gave, or `never`. */
export type ModelOfRow<Record> =
  IsLoose<Record> extends true ? never : Extract<Get<Record, '~model'>, string>;

/** A part that the ORM's types give, unless they are out of the compiler's reach. */
export type FromOrm<Model, Part> =
  IsLoose<OfModel<Model, Part>> extends true ? never : OfModel<Model, Part>;

/** A row as the ORM or the driver reads it. */
export type Stored<Model> = Or<FromOrm<Model, 'record'>, OfModel<Model, 'columns'>>;

export type StoredValue<Model, Key> = Key extends keyof Stored<Model>
  ? Stored<Model>[Key]
  : Get<OfModel<Model, 'columns'>, Key>;

export type TargetOf<Model, Key> = Get<OfModel<Model, 'one' | 'many'>, Key>;

/** What an override comes to, be it a function, a handle or a promise. */
type Settled<Value> = Value extends (this: never, ...args: never[]) => infer Result
  ? Awaited<Result>
  : Awaited<Value>;

type Item<Value> = Value extends readonly (infer Each)[] ? Settled<Each> : Value;

type IsMissing<Value> =
  IsLoose<Value> extends true
    ? false
    : [Extract<Value, null | undefined>] extends [never]
      ? false
      : true;

type GivenAt<Given, Key> = Settled<Get<Given, Key>>;

type GivenKey<Given, Key> = Key extends keyof Given
  ? IsMissing<GivenAt<Given, Key>> extends true
    ? never
    : Key
  : never;

/** The keys at which the overrides of a call put something. */
type GivenKeys<Model, Given> =
  IsLoose<Given> extends true
    ? never
    : [Given] extends [object]
      ? GivenKey<Given, AssociationKey<Model>>
      : never;

/** What a factory and these of its traits attach: for each association, the factory that makes it. */
export type AttachedBy<Factory, Trait = never> =
  OfFactory<Factory, 'parents' | 'children'> | Get<OfFactory<Factory, 'byTrait'>, Trait>;

type Related<Model, Factory, Given> = [Model] extends [never]
  ? unknown
  : IsRow<Model> extends true
    ? RowRecord<Model, AttachedBy<Or<Factory, OfModel<Model, 'factory' | 'derived'>>>, Given>
    : ExportedRecord<Model>;

type Unloaded<Model> = [Model] extends [never]
  ? unknown
  : IsRow<Model> extends true
    ? RowRecord<Model>
    : ExportedRecord<Model>;

/** An entity declares its relations itself, some of them as promises. */
type Declared<Model, Key> = NonNullable<Get<Stored<Model>, Key>>;

type Attached<Model, Key, Record> =
  Or<Declared<Model, Key>, null> extends PromiseLike<unknown>
    ? Declared<Model, Key>
    : Key extends ToManyKey<Model>
      ? Record[]
      : Record;

/**
 * Behind a condition, the result has no alias. To compare two records that had one, the compiler
 * would first measure its variances, through every relation of the project.
 */
type WithRelations<Model, Made, Given, Certain> = Model extends unknown
  ? {
      [Key in Certain & string]: Attached<
        Model,
        Key,
        Related<TargetOf<Model, Key>, Get<Made, Key>, Or<Item<GivenAt<Given, Key>>, unknown>>
      >;
    } & Stored<Model> & {
        [
          Key in Exclude<AssociationKey<Model>, Certain | keyof Stored<Model>> & string
        ]?: Key extends ToOneKey<Model>
          ? Unloaded<TargetOf<Model, Key>> | null
          : Unloaded<TargetOf<Model, Key>>[];
      } & OfRowModel<Model>
  : never;

/** A row with its relations. Those that a factory `Made` or that a call was `Given` are not optional. */
export type RowRecord<Model, Made = never, Given = unknown> = Model extends unknown
  ? WithRelations<Model, Made, Settled<Given>, KeysOf<Made> | GivenKeys<Model, Settled<Given>>>
  : never;

/** Every column and association, as a lazy attribute reads them. */
export type RowFields<Model> = {
  [Key in (ColumnKey<Model> | AssociationKey<Model>) & string]: Key extends AssociationKey<Model>
    ? Key extends ToManyKey<Model>
      ? Related<TargetOf<Model, Key>, never, unknown>[]
      : Related<TargetOf<Model, Key>, never, unknown>
    : StoredValue<Model, Key>;
};
