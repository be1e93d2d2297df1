import type { ModelAssociation } from '../../factory';
import { storedColumns, timestampsOf, type AnyModel } from '../internals';
import { columnType, type ColumnType } from './column-type';
import { combinations } from './combinations';
import { derivedParentAt, isMandatory, keysNeededByChildren } from './foreign-keys';
import { attributesOf, defaultScopeOf, validatorsOf, type Attribute } from './model-facts';
import { Rules } from './rules';
import { setterInput } from './self-filling';
import type { Series } from './series';
import { uniqueKeysOf, type UniqueKey } from './unique-keys';
import { seriesFor } from './values';

export interface RequiredColumn {
  name: string;
  type: ColumnType;
  rules: Rules;
  /** Whether it is part of a unique key. */
  unique: boolean;
  /** The value for the `n`th record, from 1. `undefined` when no value meets the rules. */
  valueAt(n: number): unknown;
}

/** What a row of a model cannot do without, and the model does not supply. */
export interface Requirements {
  columns: RequiredColumn[];
  parents: ModelAssociation[];
}

/** Kinds with nothing to count. Tests are easier to predict when these stay the same. */
const steadyKinds = ['choice', 'boolean', 'json', 'hstore', 'array'];

const isPlain = (value: unknown) => ['string', 'number', 'boolean'].includes(typeof value);

function isManaged(model: AnyModel, name: string, { autoIncrement, type }: Attribute): boolean {
  const byDatabase = typeof type === 'string' && /SERIAL\b|\bDEFAULT\b|\bGENERATED\b/i.test(type);
  return Boolean(autoIncrement) || byDatabase || Object.values(timestampsOf(model)).includes(name);
}

/** Whether the default is the same, or may be, for two rows. */
function repeats({ defaultValue }: Attribute): boolean {
  if (defaultValue === undefined || defaultValue === null) return false;
  return isPlain(defaultValue) || Object(defaultValue).key === 'NOW';
}

function rulesOf(model: AnyModel, name: string): Rules {
  return new Rules(attributesOf(model)[name].validate, validatorsOf(model));
}

function requiredNames(model: AnyModel, keys: UniqueKey[]): Set<string> {
  const attributes = attributesOf(model);
  const names = Object.keys(attributes);
  const neededByChildren = keysNeededByChildren(model);

  const required = new Set(
    names.filter((name) => {
      const attribute = attributes[name];
      const { defaultValue } = attribute;
      if (isManaged(model, name, attribute)) return false;
      if (isPlain(defaultValue)) return !rulesOf(model, name).accepts(defaultValue);
      if (defaultValue !== undefined && defaultValue !== null) return false;
      return isMandatory(attribute) || neededByChildren.includes(name);
    }),
  );
  // Defaults alone would fill such a key, and the second row would collide with the first.
  for (const key of keys.filter(({ partial }) => !partial)) {
    if (!key.attributes.every((name) => repeats(attributes[name]) || required.has(name))) continue;
    const isRoomy = (name: string) =>
      required.has(name) && !steadyKinds.includes(columnType(attributes[name].type).kind);
    if (!key.attributes.some(isRoomy)) for (const name of key.attributes) required.add(name);
  }

  return required;
}

function work(model: AnyModel): Requirements {
  const attributes = attributesOf(model);
  const names = Object.keys(attributes);
  const keys = uniqueKeysOf(model);
  const required = requiredNames(model, keys);
  const parents = [...required].flatMap((name) => derivedParentAt(model, name) ?? []);
  for (const { foreignKey } of parents) required.delete(foreignKey);
  const linkScopes = Object.assign({}, ...parents.map(({ scope }) => scope));
  const scopes = { ...defaultScopeOf(model), ...linkScopes };

  const series = new Map<string, Series>();
  const indexOf = new Map<string, (row: number) => number>();
  const columns = names
    .filter((name) => required.has(name) || (name in linkScopes && isPlain(linkScopes[name])))
    .map((name): RequiredColumn => {
      const type = columnType(attributes[name].type);
      const rules = rulesOf(model, name);
      const unique = keys.some((key) => key.attributes.includes(name));
      if (isPlain(scopes[name]) && (name in linkScopes || !unique)) {
        return { name, type, rules, unique: false, valueAt: () => scopes[name] };
      }
      const subject = {
        table: model.tableName,
        name,
        position: names.indexOf(name),
        unique,
        rules,
      };
      const values = seriesFor(type, subject);
      series.set(name, values);
      const steady = !unique && (steadyKinds.includes(type.kind) || rules.choices !== undefined);
      const forSetter = setterInput(model, name, () => values.at(0));
      const valueAt = (n: number) =>
        forSetter(values.at(steady ? 0 : (indexOf.get(name)?.(n - 1) ?? n - 1)));
      return { name, type, rules, unique, valueAt };
    });

  for (const key of keys.toSorted((a, b) => a.attributes.length - b.attributes.length)) {
    const members = key.attributes.filter((name) => series.has(name));
    if (members.length < 2) continue;
    // A column whose order an earlier key has settled leads, since it cannot give way.
    members.sort((a, b) => Number(indexOf.has(b)) - Number(indexOf.has(a)));
    combinations(members.map((name) => series.get(name)!)).forEach((index, position) => {
      if (!indexOf.has(members[position])) indexOf.set(members[position], index);
    });
  }
  return { columns, parents };
}

const known = new WeakMap<object, Requirements>();

export function requirementsOf(model: AnyModel): Requirements {
  let requirements = known.get(storedColumns(model));
  if (!requirements) known.set(storedColumns(model), (requirements = work(model)));
  return requirements;
}
