// What goes into a model's factory: the attributes that a person would spell out, and the rest.
import type { ModelAssociation } from '../../factory';
import { parentAt } from '../../orm/sequelize/associations';
import { missingFrom, type Missing } from '../../orm/sequelize/derive/missing';
import { hooksBeforeInsert, hooksOf } from '../../orm/sequelize/derive/model-facts';
import type { RequiredColumn } from '../../orm/sequelize/derive/requirements';
import { checksOf } from '../../orm/sequelize/derive/table/conditions';
import { tableKeysOf, type TableKey } from '../../orm/sequelize/derive/table/indexes';
import { compositeParentsOf } from '../../orm/sequelize/derive/table/parents';
import { seededParentKeys } from '../../orm/sequelize/derive/table/seeded-parents';
import { isFilled } from '../../orm/sequelize/derive/table/shared-keys';
import { uniqueKeysOf } from '../../orm/sequelize/derive/unique-keys';
import type { AnyModel } from '../../orm/sequelize/internals';
import type { FormsOf } from './declared-types';
import { valueText } from './value-text';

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

/** Whether a sequence of the column's values could run into a row of the template. */
function mayMeetSeeds(key: TableKey, { name, type, valueAt }: RequiredColumn): boolean {
  if (!key.hasRows) return false;
  // A number or a date counts on into whatever lies ahead, but few texts have our pattern.
  if (type.kind !== 'text' || key.attributes.length > 1) return true;
  const first = Array.from({ length: 1000 }, (_, index) => valueAt(index + 1));
  return first.some((value) => key.isSeeded({ [name]: value }));
}

function columnEntry(
  model: AnyModel,
  column: RequiredColumn,
  missing: Missing,
  formsOf: FormsOf | undefined,
): Entry {
  const { name, values } = column;
  const keys = tableKeysOf(model).filter(({ attributes }) => attributes.includes(name));
  const isUnique = keys.some(({ attributes }) => attributes.length === 1 || column.counts);
  const declared = uniqueKeysOf(model).some(({ attributes }) => attributes.includes(name));
  const demand = missing.demands.get(name);
  const demands = [demand, values?.objection, isUnique && !declared && 'UNIQUE'];
  const hookMayFill = demand && hooksOf(model, hooksBeforeInsert).length > 0;
  const isSpelled =
    !hookMayFill && !keys.some((key) => mayMeetSeeds(key, column)) && (column.counts || !isUnique);
  return {
    key: name,
    text: isSpelled
      ? valueText(
          model,
          { ...column, unique: column.unique || isUnique },
          formsOf?.(model.name, name),
        )
      : undefined,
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

/** `formsOf` is for a project in TypeScript. */
export function draftOf(model: AnyModel, formsOf?: FormsOf): Draft {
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
    ...missing.columns.map((each) => unless(each.name, columnEntry(model, each, missing, formsOf))),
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
