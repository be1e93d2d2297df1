// All that derivation, lint and `generate` know of a model. Each ORM describes its own, and what the
// table demands beyond that is read from the catalogue.
import type { Table } from '../database/catalogue/catalogue';
import type { Model, ModelAssociation, Values } from '../factory/adapter';
import { adapterOf } from '../factory/definition/find-model';
import type { ColumnType } from './column-type';
import type { Rules } from './rules';
import type { ModelTable } from './table/model-table';

/** Stands for a default that is the time of the insert. */
export const NOW: unique symbol = Symbol.for('factory-jest.now');

export interface AttributeDescription {
  /** Nothing for an attribute that is not stored. */
  readonly column?: string;
  readonly type: ColumnType;
  /** The type in SQL, for messages. */
  readonly typeText: string;
  readonly rules: Rules;
  /** The validators as the model spells them, for messages. */
  readonly validators?: unknown;
  /** Whether the model refuses null. */
  readonly isMandatory: boolean;
  /** Set where the model leaves the value to the database, or keeps it as a timestamp of its own. */
  readonly managedAs?: 'counter' | 'expression' | 'timestamp';
  /** What the model sends when it is given nothing: a constant, `NOW`, or `SOME` other value. */
  readonly default?: unknown;
  /** Whether the application's code runs when it is set or read. */
  readonly hasSetter?: boolean;
  readonly hasGetter?: boolean;
  /** Turns a derived value into one that the model takes. */
  convert?(derived: unknown): unknown;
  /** Whether a setter stores something else, such as a hash, which is then what the table sees. */
  transforms?(value: unknown): boolean;
  /** The rules, with any that trying values on custom validators has brought to light. */
  refinedRules?(firstValue: (rules: Rules) => unknown): Rules;
}

export interface UniqueKey {
  attributes: string[];
  /** An index with a `where` binds only some rows. */
  partial: boolean;
}

/** A changed model, or a new catalogue, gets a new description. */
export interface ModelDescription {
  readonly model: Model;
  readonly name: string;
  readonly tableName: string;
  /** Nothing where no catalogue was read, or for a model that has a view or no table at all. */
  readonly table: ModelTable | undefined;
  /** Set where the model is only a table, and no ORM's. */
  readonly isPlainTable?: boolean;
  readonly attributes: Readonly<Record<string, AttributeDescription>>;
  /** Each group of attributes that share a column. */
  readonly twins: readonly string[][];
  /** The unique keys that the model knows of, its primary key included. */
  readonly uniqueKeys: readonly UniqueKey[];
  /** The values without which the model would not find its own row. */
  readonly scope?: Values;
  /** Whether the application's code may change a record between its building and its insert. */
  readonly hasHooks?: boolean;
  /** The parent that the models declare for an attribute. */
  declaredParentAt(attribute: string): ModelAssociation | undefined;
  /** The parent to make for an attribute: the table's foreign key has the last word. */
  parentAt(attribute: string): ModelAssociation | undefined;
  /** For a polymorphic key, each parent that it may point at. */
  rivalsOf?(parent: ModelAssociation): ModelAssociation[];
  /** Where several models may share a parent's table, one that has these columns. */
  modelOn?(table: Table, columns: readonly string[]): Model | undefined;
  /** Has what `work` saves go into one transaction, which starts with the statement if there is one. */
  inTransaction?<Result>(first: string | undefined, work: () => Promise<Result>): Promise<Result>;
  /** The attributes that a required key of some child points at. */
  neededByChildren(): string[];
  /** Of the `open` attributes, those that hooks fill in a record that has the `present` ones. */
  filledByHooks?(open: string[], present: ReadonlySet<string>): ReadonlySet<string>;
}

/** The adapter of an ORM's model. */
export interface Described {
  readonly description: ModelDescription;
}

/** Nothing for a plain class. */
export function findDescription(model: Model | undefined): ModelDescription | undefined {
  return model && (adapterOf(model) as Partial<Described>).description;
}

/** For a model that is known to be an ORM's. */
export function descriptionOf(model: Model): ModelDescription {
  return findDescription(model) as ModelDescription;
}

/** Remembers what was worked out from a description. */
export function perDescription<Result>(
  work: (model: ModelDescription) => Result,
): (model: ModelDescription) => Result {
  const known = new WeakMap<ModelDescription, Result>();
  return (model) => {
    if (!known.has(model)) known.set(model, work(model));
    return known.get(model) as Result;
  };
}
