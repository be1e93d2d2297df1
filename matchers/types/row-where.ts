import type { SequelizeCondition, SequelizeSql as Sql } from '../../src/support/sequelize-types';
import type { RowValue } from '../../src/typing/inputs';
import type { IsRow } from '../../src/typing/known';
import type {
  AssociationKey,
  DeclaresColumns,
  Fields,
  InstanceOfClass,
  ModelsLike,
  SequelizeRecord,
  ToManyKey,
} from '../../src/typing/model-fields';
import type { Class, Get, IsLoose, Loose, Untyped } from '../../src/typing/operators';
import type { ModelSubject } from '../../src/typing/orm-subjects';
import type { FromOrm, OfRowModel, Stored, TargetOf } from '../../src/typing/rows';
import type { Of } from '../../src/typing/subject';
import type { ReferenceIn } from './arguments';

/** The type of `paramsFor` allows for nested values, and what it returns is a natural `where`. */
type Nested = Loose & { isNewRecord?: undefined };

/** A record, or the handle of one. */
type Given<Record> = Record | (() => Record | Promise<Record>) | Nested;

type Comparable<Value> = Value extends Date ? Value | string | number : Value;

type Wanted<Value, HasOperators> =
  IsLoose<Value> extends true
    ? unknown
    : NonNullable<Value> extends SequelizeRecord
      ? Given<NonNullable<Value>> | readonly Given<NonNullable<Value>>[] | null
      : NonNullable<Value> extends readonly (infer Item extends SequelizeRecord)[]
        ? Given<Item> | null
        : | Comparable<Value>
          | (HasOperators extends true ? Extract<SequelizeCondition<Value>, object> : never)
          | null;

/** Columns that Sequelize adds, and that models seldom declare. */
type Added = 'id' | 'createdAt' | 'updatedAt' | 'deletedAt';

type Entries<Columns> = { [Key in keyof Columns]?: Wanted<Columns[Key], true> } & {
  [Key in Exclude<Added, keyof Columns>]?: unknown;
} & {
  [path: `${string}.${string}`]: unknown;
  [operator: symbol]: Where<Columns> | readonly Where<Columns>[];
};

type Equalities<Columns> = { [Key in keyof Columns]?: Wanted<Columns[Key], false> };

type Where<Columns> = Entries<Columns> | Sql;

type LooseWhere = Record<string | symbol, Untyped> | Sql;

type WhereOfRecord<Instance> = Instance extends SequelizeRecord
  ? DeclaresColumns<Instance, ModelsLike<Instance>> extends true
    ? Where<Fields<Instance, ModelsLike<Instance>>>
    : LooseWhere
  : LooseWhere;

type RecordOfModel<Model> =
  IsRow<Model> extends true ? Stored<Model> & OfRowModel<Model> : SequelizeRecord;

type Associated<Record> = Record | (() => Record | Promise<Record>);

/** The type of `paramsFor` allows for nested values, which are no record of another model. */
type RowAssociation<Model, Key, Record = Associated<RecordOfModel<TargetOf<Model, Key>>>> =
  | Record
  | (Key extends ToManyKey<Model>
      ? readonly Nested[]
      : readonly Record[] | (Nested & OfRowModel<never>));

/** `Condition` is the ORM's own. Where that is an object by attribute, the two may be mixed. */
type RowEntries<Model, Keys, Condition> = {
  [Key in Keys & string]?:
    | (Key extends AssociationKey<Model> ? RowAssociation<Model, Key> : RowValue<Model, Key>)
    | Get<Condition, Key>
    | null;
};

type WhereOfRow<Model, Keys, Condition> = RowEntries<Model, Keys, Condition> | Condition;

type WhereOf<Subject, Ref, Model = Of<Ref, 'model'>> =
  IsRow<Model> extends true
    ? WhereOfRow<
        Model,
        keyof Of<Ref, 'fields'>,
        Subject extends ModelSubject ? FromOrm<Model, 'condition'> : never
      >
    : [Model] extends [never]
      ? LooseWhere | (Subject extends ModelSubject ? object : never)
      : Equalities<Of<Ref, 'fields'>>;

/** The attributes to compare, with a record at an association's key, or the ORM's own condition. */
export type RowWhere<Subject> = [Subject] extends [never]
  ? LooseWhere
  : IsLoose<Subject> extends true
    ? LooseWhere
    : Subject extends Class & { sequelize?: unknown; rawAttributes: unknown }
      ? WhereOfRecord<InstanceOfClass<Subject>>
      : WhereOf<Subject, ReferenceIn<Subject>>;
