// What goes into a model's factory: the attributes that a person would spell out, and the rest.
import type { ModelAssociation } from '../../factory';
import { parentAt } from '../../sequelize/associations';
import { typeText } from '../../sequelize/derive/column-type';
import { missingFrom, type Missing } from '../../sequelize/derive/missing';
import { attributesOf, hooksBeforeInsert, hooksOf } from '../../sequelize/derive/model-facts';
import type { RequiredColumn } from '../../sequelize/derive/requirements';
import { attributeText } from '../../sequelize/derive/source-text';
import { checksOf } from '../../sequelize/derive/table/conditions';
import { tableKeysOf } from '../../sequelize/derive/table/indexes';
import { compositeParentsOf } from '../../sequelize/derive/table/parents';
import { seededParentKeys } from '../../sequelize/derive/table/seeded-parents';
import { isFilled } from '../../sequelize/derive/table/shared-keys';
import { uniqueKeysOf } from '../../sequelize/derive/unique-keys';
import type { AnyModel } from '../../sequelize/internals';

export interface Entry {
  key: string;
  /** Its source. With none it is left to `derive: true`. */
  text: string | undefined;
  /** What only the table demands of it. */
  demands: string[];
}

export interface Draft {
  entries: Entry[];
  /** What the table demands of several columns together, which `derive: true` sees to. */
  rules: string[];
  derives: boolean;
}

/** Whether projects agree on the column's TypeScript type. A DECIMAL is a string to some, a number to others. */
function hasUsualType(model: AnyModel, { name, type, valueAt }: RequiredColumn): boolean {
  const attribute = attributesOf(model)[name];
  if (attribute.get || attribute.set || /^(BIGINT|DEC|NUMERIC)/i.test(typeText(attribute.type))) {
    return false;
  }
  if (type.kind === 'number') return typeof valueAt(1) === 'number';
  return ['text', 'uuid', 'time', 'boolean', 'timestamp', 'choice'].includes(type.kind);
}

function columnEntry(
  model: AnyModel,
  column: RequiredColumn,
  missing: Missing,
  isTyped: boolean,
): Entry {
  const { name, values } = column;
  const keys = tableKeysOf(model).filter(({ attributes }) => attributes.includes(name));
  const isUnique = keys.some(({ attributes }) => attributes.length === 1 || column.counts);
  const declared = uniqueKeysOf(model).some(({ attributes }) => attributes.includes(name));
  const demand = missing.demands.get(name);
  const demands = [demand, values?.objection, isUnique && !declared && 'UNIQUE'];
  const hookMayFill = demand && hooksOf(model, hooksBeforeInsert).length > 0;
  const isSpelled =
    !hookMayFill &&
    !keys.some(({ hasRows }) => hasRows) &&
    (!isTyped || hasUsualType(model, column)) &&
    (column.counts || !isUnique);
  return {
    key: name,
    text: isSpelled ? attributeText({ ...column, unique: column.unique || isUnique }) : undefined,
    demands: [...new Set(demands.filter((each) => typeof each === 'string'))],
  };
}

function parentEntry(model: AnyModel, association: ModelAssociation, missing: Missing): Entry {
  const { name, foreignKey, referencedKey } = association;
  const target = association.target as AnyModel;
  // Where no belongs-to names the parent, there is no attribute that reads well.
  const isSpelled =
    name !== foreignKey &&
    isFilled(target, referencedKey) &&
    seededParentKeys(model, association).length === 0;
  const reference = parentAt(model, foreignKey) ? [] : [`REFERENCES ${target.tableName}`];
  return {
    key: name,
    text: isSpelled ? 'association()' : undefined,
    demands: [missing.demands.get(foreignKey) ?? [], reference].flat(),
  };
}

export function draftOf(model: AnyModel, isTyped: boolean): Draft {
  const missing = missingFrom(model, new Set());
  const checks = checksOf(model).filter(({ attributes }) => attributes.length > 1);
  const shared = compositeParentsOf(model);
  const bound = [
    ...checks.flatMap(({ attributes }) => attributes),
    ...shared.flatMap(({ pairs }) => pairs.map(([own]) => own)),
  ];
  const unless = (column: string, entry: Entry): Entry =>
    bound.includes(column) ? { ...entry, text: undefined } : entry;
  const entries = [
    ...missing.columns.map((each) => unless(each.name, columnEntry(model, each, missing, isTyped))),
    ...missing.parents.map((each) => unless(each.foreignKey, parentEntry(model, each, missing))),
  ];
  const rules = [
    ...checks.map(({ check }) => `CHECK (${check.sql})`),
    ...shared.map(
      ({ key: { columns, parent } }) =>
        `FOREIGN KEY (${columns.join(', ')}) REFERENCES ${parent.table} (${parent.columns.join(', ')})`,
    ),
  ];
  return { entries, rules, derives: rules.length > 0 || entries.some(({ text }) => !text) };
}

/** The same with nothing spelled out, which makes the records that no factory at all would. */
export function whollyDerived({ entries, rules }: Draft): Draft {
  return { entries: entries.map((entry) => ({ ...entry, text: undefined })), rules, derives: true };
}
