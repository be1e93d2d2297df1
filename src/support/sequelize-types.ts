// What the public types take from Sequelize. A project need not have it, and there the import fails
// and gives `any`, so each type has something to stand in for it.
/* eslint-disable @typescript-eslint/ban-ts-comment */

/** Only a tuple can test what a failed import gives. */
type Installed<Type, Otherwise> = [Type] extends ['~any'] ? Otherwise : Type;

/** @ts-ignore */
type ImportedInstance = import('sequelize').Sequelize;
/** @ts-ignore */
type ImportedModel = import('sequelize').Model;
/** @ts-ignore */
type ImportedSql = import('sequelize').Utils.Literal | import('sequelize').Utils.Where;
/** @ts-ignore */
type ImportedFunction = import('sequelize').Utils.Fn;

/** Enough to tell a Sequelize record, and far cheaper to compare with than `Model`. */
export interface SequelizeRecord {
  _attributes: unknown;
  isNewRecord: boolean;
}

export type SequelizeOr<Otherwise> = Installed<ImportedInstance, Otherwise>;
export type SequelizeModel = Installed<ImportedModel, SequelizeRecord>;
export type SequelizeSql = Installed<ImportedSql | ImportedFunction, never>;

/** @ts-ignore Only a model's own columns lead here. */
export type SequelizeCondition<Value> = import('sequelize').WhereAttributeHash<{
  value: Value;
}>['value'];

/** @ts-ignore The brand alone. Sequelize has had these since 6.14. */
export type OptionalBrand = Installed<import('sequelize').CreationOptional<unknown>, unknown>;
/** @ts-ignore */
export type NonAttributeBrand = Installed<import('sequelize').NonAttribute<unknown>, unknown>;
