// What the matchers take, as far as the type of the subject or of another argument tells.
import type { SequelizeModel, SequelizeOr } from '../../src/support/sequelize-types';
import type { TraitOf } from '../../src/typing/helpers';
import type { RowValue, TextInput, Unbranded } from '../../src/typing/inputs';
import type { CheckedName, FactoryName, IsRow, ModelName, OfModel } from '../../src/typing/known';
import type {
  AssociationKey,
  ColumnKey,
  DeclaredValue,
  FieldKey,
  ModelsOfRecord,
  SequelizeRecord,
  ToManyKey,
  ToOneKey,
} from '../../src/typing/model-fields';
import type { Get, IsLoose, Once, Or, Spread } from '../../src/typing/operators';
import type { ModelOfRow } from '../../src/typing/rows';
import type { Of, Reference, Target } from '../../src/typing/subject';

/** A plain row can be any object. A project with Sequelize's models alone has none. */
export type AnyRecord =
  SequelizeOr<null> extends null ? object : IsRow<ModelName> extends true ? object : SequelizeModel;

/** A name that is only known to be a string may be any. */
export type Among<Name extends string, Known> = string extends Name
  ? Name
  : Name extends Known
    ? Name
    : Spread<Known>;

export type ReferenceIn<Subject> =
  IsLoose<Subject> extends true ? string : Or<Target<Extract<Subject, Reference>>, string>;

/** `unknown`, unless the subject is a name that no factory has: then a sentence that says so. */
export type NamingFactory<Subject> =
  IsLoose<Subject> extends true
    ? unknown
    : [Subject] extends [string]
      ? Or<Exclude<CheckedName<Subject, '', FactoryName, 'factory'>, string>, unknown>
      : unknown;

export type TraitOfFactory<Subject> = TraitOf<ReferenceIn<Subject>>;

type ModelOfFactory<Subject> = Of<ReferenceIn<Subject>, 'model'>;

export type AttributeOfFactory<Subject> = [ModelOfFactory<Subject>] extends [never]
  ? string
  : Exclude<keyof Of<ReferenceIn<Subject>, 'fields'>, ToManyKey<ModelOfFactory<Subject>>>;

export type ParentOfFactory<Subject> = [ModelOfFactory<Subject>] extends [never]
  ? string
  : ToOneKey<ModelOfFactory<Subject>>;

/** The types do not know a table's checks. Their names, unlike most others, have an underscore. */
type CheckName = `${string}_${string}`;

type Refusable<Record, Name> = [OfModel<Name, 'validators'>] extends [never]
  ? string
  : | Exclude<FieldKey<Record, Name>, ToManyKey<Name>>
    | keyof OfModel<Name, 'validators'>
    | CheckName;

/** What a record can be refused for. */
export type RuleOfRecord<Subject> =
  IsLoose<Subject> extends true
    ? string
    : [ModelOfRow<Subject>] extends [never]
      ? Refusable<Subject, ModelsOfRecord<Subject>>
      : Refusable<unknown, ModelOfRow<Subject>>;

/** Timestamps are often left out of a model's typed attributes, but declared on its class. */
type SequelizeAttribute<Record> =
  | keyof Get<Record, '_attributes'>
  | Exclude<keyof Record, keyof SequelizeModel>
  | Exclude<keyof Columns<Record>, AssociationKey<ModelsOfRecord<Record>>>;

export type AttributeName<Record> = string &
  Once<
    Record,
    Record extends SequelizeRecord
      ? SequelizeAttribute<Record>
      : Or<ColumnKey<ModelOfRow<Record>>, keyof Record>
  >;

type Columns<Record> = Or<OfModel<ModelsOfRecord<Record>, 'columns'>, unknown>;

/** Drivers give a DECIMAL or a BIGINT as any of these, and they compare by value. */
type Numeric = number | bigint | `${number}`;

/** What `expect.any(Date)` and its kind give. */
interface AsymmetricMatcher {
  asymmetricMatch(other: never): boolean;
}

/** `Listed` is the column's type in the generated declarations: there, only true text is `string`. */
type MayBeNumber<Value, Listed> = [Extract<Value, number | bigint>] extends [never]
  ? string extends Value
    ? IsLoose<Or<Listed, unknown>>
    : 'toFixed' extends keyof Value
      ? true
      : false
  : true;

type Bounds<Value> = { from?: Value; to?: Value };

type ChangeOf<Value, Listed> =
  IsLoose<Value> extends true
    ? Bounds<unknown> & { by?: Numeric | (string & {}) }
    : MayBeNumber<Value, Listed> extends true
      ? Bounds<Value | Numeric | null | AsymmetricMatcher> & { by?: Value | Numeric }
      : Bounds<TextInput<Value> | null | AsymmetricMatcher>;

/** The last argument of `toChangeAttribute`. */
export type Change<Record, Name> = [ModelOfRow<Record>] extends [never]
  ? DeclaredChange<Record, Name>
  : RowChange<RowValue<ModelOfRow<Record>, Name>>;

/** A column that holds numbers as text also takes a number, so a row's text is only text. */
type RowChange<Value> = ChangeOf<
  IsLoose<Value> extends true ? unknown : NonNullable<Value>,
  string
>;

type DeclaredChange<Record, Name> = ChangeOf<
  Or<Unbranded<NonNullable<DeclaredValue<Record, Name>>>, unknown>,
  Get<Columns<Record>, Name>
>;
