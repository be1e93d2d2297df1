import type { ModelAssociation } from '../factory';
import type { ColumnType } from './column-type';
import { ColumnValues } from './column-values';
import { combinations } from './combinations';
import { perDescription, type ModelDescription } from './description';
import { demandOfTable, isPlain, requiredByModel, steadyKinds } from './required';
import type { Rules } from './rules';

export interface RequiredColumn {
  name: string;
  type: ColumnType;
  rules: Rules;
  /** Whether it is part of a unique key of the model's. */
  unique: boolean;
  /** Whether each record gets another value. */
  counts: boolean;
  /** Nothing where a scope fixes the value. */
  values?: ColumnValues;
  /** The value for the `n`th record, from 1. `undefined` when no value meets the rules. */
  valueAt(n: number): unknown;
}

/** What a row of a model cannot do without, and neither the model nor the table supplies. */
export interface Requirements {
  columns: RequiredColumn[];
  parents: ModelAssociation[];
  /** The attributes that the model would do without, each with the table's reason. */
  demands: ReadonlyMap<string, string>;
}

/** A derived value in the form that the model takes. */
export function converted(model: ModelDescription, name: string, value: unknown): unknown {
  const attribute = model.attributes[name];
  return attribute.convert && value !== undefined && value !== null
    ? attribute.convert(value)
    : value;
}

function work(model: ModelDescription): Requirements {
  const names = Object.keys(model.attributes);
  const keys = model.uniqueKeys;
  const required = requiredByModel(model);
  const demands = new Map<string, string>();
  for (const name of names.filter((each) => !required.has(each))) {
    const demand = demandOfTable(model, name);
    if (demand) demands.set(name, demand);
  }
  for (const name of demands.keys()) required.add(name);
  const parents = [...required].flatMap((name) => model.parentAt(name) ?? []);
  for (const { foreignKey } of parents) required.delete(foreignKey);
  const parentScopes = Object.assign({}, ...parents.map(({ scope }) => scope));
  const scopes = { ...model.scope, ...parentScopes };

  const indexOf = new Map<string, (row: number) => number>();
  const columns = names
    .filter((name) => required.has(name) || (name in parentScopes && isPlain(parentScopes[name])))
    .map((name): RequiredColumn => {
      const unique = keys.some((key) => key.attributes.includes(name));
      const values = new ColumnValues(model, name, unique);
      const { type, rules } = values;
      if (isPlain(scopes[name]) && (name in parentScopes || !unique)) {
        return { name, type, rules, unique: false, counts: false, valueAt: () => scopes[name] };
      }
      const isListed = steadyKinds.includes(type.kind) || rules.choices !== undefined;
      const counts = unique || !(isListed || values.isListedByTable);
      const valueAt = (n: number): unknown =>
        converted(
          model,
          name,
          values.series.at(counts ? (indexOf.get(name)?.(n - 1) ?? n - 1) : 0),
        );
      return { name, type, rules, unique, counts, values, valueAt };
    });

  const valuesOf = (name: string): ColumnValues | undefined =>
    columns.find((column) => column.name === name)?.values;
  for (const key of keys.toSorted((a, b) => a.attributes.length - b.attributes.length)) {
    const members = key.attributes.filter(valuesOf);
    if (members.length < 2) continue;
    // A column whose order an earlier key has settled leads, since it cannot give way.
    members.sort((a, b) => Number(indexOf.has(b)) - Number(indexOf.has(a)));
    combinations(members.map((name) => valuesOf(name)!.series)).forEach((index, position) => {
      if (!indexOf.has(members[position])) indexOf.set(members[position], index);
    });
  }
  return { columns, parents, demands };
}

export const requirementsOf = perDescription(work);
