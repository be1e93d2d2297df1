// The unique indexes of a model's table, with the keys that are known to be taken.
import { types } from 'node:util';
import type { UniqueIndex } from '../../database/catalogue/catalogue';
import { isKnown } from '../../database/catalogue/check/evaluate';
import { textOf } from '../../database/catalogue/check/values';
import type { Values } from '../../factory';
import { currentScope } from '../../scope/stack';
import type { ColumnType } from '../column-type';
import { perDescription, type ModelDescription } from '../description';
import { asStored, Condition, storedType, valueWhenUnset } from './conditions';

export class TableKey {
  readonly where: Condition | undefined;
  private readonly types: ColumnType[];
  private existing: Set<string | undefined> | undefined;
  /** Those of the derived rows that have not been rolled back. */
  private readonly made = new Set<string>();

  constructor(
    private readonly model: ModelDescription,
    readonly index: UniqueIndex,
    /** One for each of its columns, where the model has one. */
    readonly attributes: string[],
  ) {
    const { name, where, columns } = index;
    this.where = where === undefined ? undefined : new Condition(model, { name, sql: where });
    this.types = columns.map((column) => storedType(model, column));
  }

  get hasRows(): boolean {
    return Boolean(this.index.rows?.length);
  }

  /** Whether the template has a row with this key. */
  isSeeded(values: Values): boolean {
    this.existing ??= new Set(this.index.rows?.map((row) => this.identity(row)));
    const key = this.keyOf(values);
    return key !== undefined && this.existing.has(key);
  }

  isTaken(values: Values): boolean {
    if (this.where?.excludes(values)) return false;
    return this.made.has(this.keyOf(values) as string) || this.isSeeded(values);
  }

  take(values: Values): void {
    const key = this.keyOf(values);
    if (key === undefined || this.made.has(key) || this.where?.excludes(values)) return;
    this.made.add(key);
    currentScope()?.undoneWith.onLeave(() => this.made.delete(key));
  }

  private keyOf(values: Values): string | undefined {
    const row = this.index.columns.map((column) => {
      const value = values[this.model.table?.attributeOf(column) as string];
      return value === undefined ? valueWhenUnset(this.model, column) : value;
    });
    return this.identity(row);
  }

  /** Nothing for a key that can collide with no other. Case is ignored, as some indexes ignore it. */
  private identity(row: unknown[]): string | undefined {
    const stored = row.map((value, at) => asStored(this.types[at], value));
    if (!stored.every(isKnown) || (stored.includes(null) && !this.index.nullsCollide)) {
      return undefined;
    }
    const text = (value: unknown): unknown =>
      types.isDate(value) ? value.getTime() : textOf(value).toLowerCase().trim();
    return JSON.stringify(stored.map((value) => (value === null ? null : text(value))));
  }
}

export const tableKeysOf = perDescription((model): TableKey[] => {
  const { table } = model;
  return (table?.table.uniqueIndexes ?? []).map((index) => {
    const attributes = index.columns.flatMap((column) => table?.attributeOf(column) ?? []);
    return new TableKey(model, index, attributes);
  });
});

/** The indexes on this attribute alone that bind every row. */
export function keysOn(model: ModelDescription, name: string): TableKey[] {
  return tableKeysOf(model).filter(
    ({ index, attributes, where }) =>
      index.columns.length === 1 && attributes[0] === name && !where,
  );
}
