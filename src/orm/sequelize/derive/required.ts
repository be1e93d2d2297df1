// Which attributes a row cannot do without, and nothing supplies.
import { parentAt } from '../associations';
import { timestampsOf, type AnyModel } from '../internals';
import { modelTableOf } from '../table';
import { twinsOf } from '../twins';
import { columnType } from './column-type';
import { ColumnValues } from './column-values';
import { isMandatory, keysNeededByChildren } from './foreign-keys';
import { attributesOf, validatorsOf, type ModelColumn } from './model-facts';
import { Rules } from './rules';
import { checksOf } from './table/conditions';
import type { UniqueKey } from './unique-keys';

/** Kinds with nothing to count. Tests are easier to predict when these stay the same. */
export const steadyKinds = ['choice', 'boolean', 'json', 'hstore', 'array'];

export const isPlain = (value: unknown): boolean =>
  ['string', 'number', 'boolean'].includes(typeof value);

export function isTimestamp(model: AnyModel, name: string): boolean {
  return Object.values(timestampsOf(model)).includes(name);
}

function isManaged(model: AnyModel, name: string, { autoIncrement, type }: ModelColumn): boolean {
  const byDatabase = typeof type === 'string' && /SERIAL\b|\bDEFAULT\b|\bGENERATED\b/i.test(type);
  return Boolean(autoIncrement) || byDatabase || isTimestamp(model, name);
}

/** Whether the default is the same, or may be, for two rows. */
function repeats({ defaultValue }: ModelColumn): boolean {
  if (defaultValue === undefined || defaultValue === null) return false;
  return isPlain(defaultValue) || Object(defaultValue).key === 'NOW';
}

export function requiredByModel(model: AnyModel, keys: UniqueKey[]): Set<string> {
  const attributes = attributesOf(model);
  const neededByChildren = keysNeededByChildren(model);
  const table = modelTableOf(model);

  const required = new Set(
    Object.keys(attributes).filter((name) => {
      const attribute = attributes[name];
      const { defaultValue, validate } = attribute;
      if (isManaged(model, name, attribute)) return false;
      if (isPlain(defaultValue))
        return !new Rules(validate, validatorsOf(model)).accepts(defaultValue);
      if (defaultValue !== undefined && defaultValue !== null) return false;
      return isMandatory(attribute) || neededByChildren.includes(name);
    }),
  );
  // Defaults alone would fill such a key, and the second row would collide with the first.
  for (const key of keys.filter(({ partial }) => !partial)) {
    if (!key.attributes.every((name) => repeats(attributes[name]) || required.has(name))) continue;
    const isRoomy = (name: string): boolean =>
      required.has(name) && !steadyKinds.includes(columnType(attributes[name].type).kind);
    if (!key.attributes.some(isRoomy)) for (const name of key.attributes) required.add(name);
  }
  for (const names of twinsOf(model).filter((twins) => twins.some((name) => required.has(name)))) {
    const speaker = names.find((name) => isSpeaker(model, name, names, required)) as string;
    for (const name of names) required.delete(name);
    required.add(table?.attributeOf(attributes[speaker].field) ?? speaker);
  }
  return required;
}

/** Of attributes on one column, the one that is derived: an association's, or else a required one. */
function isSpeaker(model: AnyModel, name: string, twins: string[], required: Set<string>): boolean {
  const key = twins.find((twin) => parentAt(model, twin));
  return key === undefined ? required.has(name) : name === key;
}

/** What only the table demands of an attribute, if it would refuse a row without a value for it. */
export function demandOfTable(model: AnyModel, name: string): string | undefined {
  const table = modelTableOf(model);
  const column = table?.columnOf(name);
  if (!column || column.filledBy || table?.attributeOf(column.name) !== name) return undefined;
  if (isTimestamp(model, name)) return undefined;
  const twins = twinsOf(model).find((names) => names.includes(name)) ?? [name];
  const defaults = twins.map((twin) => attributesOf(model)[twin].defaultValue);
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
