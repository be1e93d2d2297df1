// What goes into a model's factory: the attributes that a person would spell out, and the rest.
import { descriptionOf, type ModelDescription } from '../../derive/description';
import type { ModelAssociation } from '../../factory';
import { missingFrom, type Missing } from '../../derive/missing';
import type { RequiredColumn } from '../../derive/requirements';
import { checksOf } from '../../derive/table/conditions';
import { tableKeysOf, type TableKey } from '../../derive/table/indexes';
import { compositeParentsOf } from '../../derive/table/parents';
import { seededParentKeys } from '../../derive/table/seeded-parents';
import { isFilled } from '../../derive/table/shared-keys';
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
  model: ModelDescription,
  column: RequiredColumn,
  missing: Missing,
  formsOf: FormsOf | undefined,
): Entry {
  const { name, values } = column;
  const keys = tableKeysOf(model).filter(({ attributes }) => attributes.includes(name));
  const isUnique = keys.some(({ attributes }) => attributes.length === 1 || column.counts);
  const declared = model.uniqueKeys.some(({ attributes }) => attributes.includes(name));
  const demand = missing.demands.get(name);
  const demands = [demand, values?.objection, isUnique && !declared && 'UNIQUE'];
  const hookMayFill = demand && model.hasHooks;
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

function parentEntry(
  model: ModelDescription,
  association: ModelAssociation,
  missing: Missing,
): Entry {
  const { name, foreignKey, referencedKey } = association;
  const target = descriptionOf(association.target);
  // Where no belongs-to names the parent, there is no attribute that reads well.
  const isSpelled =
    name !== foreignKey &&
    isFilled(target, referencedKey) &&
    seededParentKeys(model, association).length === 0;
  const reference = model.declaredParentAt(foreignKey) ? [] : [`REFERENCES ${target.tableName}`];
  return {
    key: name,
    text: isSpelled ? 'association()' : undefined,
    demands: [missing.demands.get(foreignKey) ?? [], reference].flat(),
  };
}

/** `formsOf` is for a project in TypeScript. */
export function draftOf(model: ModelDescription, formsOf?: FormsOf): Draft {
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
