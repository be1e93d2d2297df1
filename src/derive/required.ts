// Which attributes a row cannot do without, and nothing supplies.
import type { Table, TableColumn } from '../database/catalogue/catalogue';
import { ColumnValues } from './column-values';
import { NOW, type AttributeDescription, type ModelDescription } from './description';
import { checksOf } from './table/conditions';
import { twinsAt } from './twins';

/** Kinds with nothing to count. Tests are easier to predict when these stay the same. */
export const steadyKinds = ['choice', 'boolean', 'json', 'hstore', 'array'];

export const isPlain = (value: unknown): boolean =>
  ['string', 'number', 'boolean'].includes(typeof value);

/** Whether the default is the same, or may be, for two rows. */
function repeats(attribute: AttributeDescription): boolean {
  return !attribute.managedAs && (isPlain(attribute.default) || attribute.default === NOW);
}

export function requiredByModel(model: ModelDescription): Set<string> {
  const { attributes, table } = model;
  const neededByChildren = model.neededByChildren();

  const required = new Set(
    Object.keys(attributes).filter((name) => {
      const attribute = attributes[name];
      if (attribute.managedAs) return false;
      if (isPlain(attribute.default)) return !attribute.rules.accepts(attribute.default);
      if (attribute.default !== undefined && attribute.default !== null) return false;
      return attribute.isMandatory || neededByChildren.includes(name);
    }),
  );
  // Defaults alone would fill such a key, and the second row would collide with the first.
  for (const key of model.uniqueKeys.filter(({ partial }) => !partial)) {
    if (!key.attributes.every((name) => repeats(attributes[name]) || required.has(name))) continue;
    const isRoomy = (name: string): boolean =>
      required.has(name) && !steadyKinds.includes(attributes[name].type.kind);
    if (!key.attributes.some(isRoomy)) for (const name of key.attributes) required.add(name);
  }
  for (const names of model.twins.filter((twins) => twins.some((name) => required.has(name)))) {
    const speaker = names.find((name) => isSpeaker(model, name, names, required)) as string;
    for (const name of names) required.delete(name);
    required.add(table?.attributeOf(attributes[speaker].column ?? '') ?? speaker);
  }
  return required;
}

/** Of attributes on one column, the one that is derived: an association's, or else a required one. */
function isSpeaker(
  model: ModelDescription,
  name: string,
  twins: string[],
  required: Set<string>,
): boolean {
  const key = twins.find((twin) => model.declaredParentAt(twin));
  return key === undefined ? required.has(name) : name === key;
}

/** Whether the database would fill a foreign key with a new id, which no parent has. */
function makesUpKey(
  { foreignKeys }: Table,
  { name, filledBy, default: sql = '' }: TableColumn,
): boolean {
  const isNewId = filledBy === 'counter' || /^[^']*uuid\w*\(\)/i.test(sql);
  return isNewId && foreignKeys.some(({ columns }) => `${columns}` === name);
}

/** What only the table demands of an attribute, if it would refuse a row without a value for it. */
export function demandOfTable(model: ModelDescription, name: string): string | undefined {
  const { table } = model;
  const column = table?.columnOf(name);
  if (!column || table?.attributeOf(column.name) !== name) return undefined;
  if (makesUpKey(table.table, column)) return 'a parent';
  if (column.filledBy) return undefined;
  if (model.attributes[name].managedAs === 'timestamp') return undefined;
  const defaults = twinsAt(model, name).map((twin) => model.attributes[twin].default);
  const defaultValue = defaults.find((value) => value !== undefined);
  const isSent = defaultValue !== undefined && defaultValue !== null;
  if (!isSent && !column.nullable && (column.default === undefined || defaultValue === null)) {
    return 'NOT NULL';
  }
  const isChecked = checksOf(model).some(({ attributes }) => `${attributes}` === name);
  if (!isChecked && !isPlain(defaultValue)) return undefined;
  const values = new ColumnValues(model, name);
  const check = values.checks.find((each) => each.fails({}));
  if (check) return `CHECK (${check.check.sql})`;
  return isPlain(defaultValue) && !values.tableTakes(defaultValue) ? column.type : undefined;
}
