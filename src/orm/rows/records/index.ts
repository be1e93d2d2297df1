// Reads and tries plain rows, for the matchers and declarative setup.
import { isDeepStrictEqual } from 'node:util';
import type { ModelAdapter, Values } from '../../../factory/adapter';
import type {
  Filter,
  ModelRecords,
  OwnEntry,
  Search,
  SqlWriter,
} from '../../../factory/model-records';
import { comparable, isRecord, keyOf, storedModelOf } from '../../../factory/records';
import { rowFacts } from '../../../factory/rows';
import { isPlainObject, looseName } from '../../../factory/values';
import { quoteTable } from '../database';
import { columnOf } from '../defaults';
import { coveringOf, type Link } from '../links';
import type { Field, KeyPairs, RowModel } from '../row-model';
import { divide } from './filters';
import { related } from './related';

/** What is needed of a `RowAdapter`. */
interface Adapter extends ModelAdapter {
  readonly model: RowModel;
  readonly fields: ReadonlyMap<string, Field>;
  readonly associations: ReadonlyMap<string, Link>;
  readonly parents: readonly Link[];
  record(row: object): object;
  whereOf(record: object): Values;
}

export class RowRecords implements ModelRecords {
  readonly database: string;
  readonly table: string;
  readonly isSoftDeleted: ModelRecords['isSoftDeleted'];
  readonly validate: ModelRecords['validate'];
  private readonly model: RowModel;

  constructor(private readonly adapter: Adapter) {
    const { database, table, deletedAt } = (this.model = adapter.model);
    this.database = database.name;
    this.table = table.offPath ? quoteTable(database, table) : table.name;
    if (deletedAt) this.isSoftDeleted = (row) => adapter.get(row, deletedAt) != null;
    this.validate = this.model.validate?.bind(this.model);
  }

  async find(
    filters: readonly Filter[],
    { limit, isNewestFirst, withHidden }: Search,
  ): Promise<object[]> {
    const { tests, ...filter } = divide(this.model, filters);
    const rows = await this.model.find({
      ...filter,
      isNewestFirst,
      withDeleted: withHidden,
      limit: tests.length > 0 ? undefined : limit,
    });
    return rows
      .filter((row) => tests.every((test) => test(row as Values)))
      .slice(0, limit)
      .map((row) => this.adapter.record(row));
  }

  async count(filters: readonly Filter[]): Promise<number> {
    const { tests, ...filter } = divide(this.model, filters);
    return tests.length > 0 ? (await this.find(filters, {})).length : this.model.count(filter);
  }

  async reload(key: Values): Promise<object | undefined> {
    return (await this.find([{ where: key }], { limit: 1, withHidden: true }))[0];
  }

  async select(write: (sql: SqlWriter) => string): Promise<Values[]> {
    const { database, table } = this.model;
    const bound: unknown[] = [];
    const sql = write({
      table: quoteTable(database, table),
      name: database.dialect.quote,
      value: (name, value) => {
        const field = this.adapter.fields.get(name)!;
        const placeholder = database.placeholder(bound.push(columnValue(field, value)));
        // postgres.js would take JSON's text for a string, and encode it again.
        const type = columnOf(this.model, field)?.type ?? '';
        const isJson = database.dialect.name === 'postgres' && /^jsonb?$/.test(type);
        return isJson ? `${placeholder}::text::${type}` : placeholder;
      },
    });
    return (await database.query(sql, bound)).rows;
  }

  keysOf(parent: string): KeyPairs {
    return this.adapter.associations.get(parent)!.keys;
  }

  related(association: string, records: readonly object[] | null): Promise<Filter> {
    return related(this.adapter.associations.get(association)!, records);
  }

  isCondition(where: unknown): boolean {
    return this.model.isCondition?.(where) ?? false;
  }

  async ownEntry(key: string | symbol, value: unknown): Promise<OwnEntry | undefined> {
    const condition = { [key]: value };
    if (typeof key === 'symbol' || !this.isCondition(condition)) return undefined;
    return { condition, attribute: this.adapter.fields.has(key) ? key : undefined };
  }

  holdsData(attribute: string): boolean {
    const field = this.adapter.fields.get(attribute);
    const column = field && columnOf(this.model, field);
    return Boolean(field?.holdsData || column?.isJsonText);
  }

  /** It has to have each field and nothing else but associations, and no other table these columns. */
  recognise(row: Values): object | undefined {
    const { adapter, model } = this;
    const isWhole = model.fields.every(
      ({ name, isHidden }) => isHidden || Object.hasOwn(row, name),
    );
    if (!isWhole || !Object.keys(row).every((key) => adapter.keys!.has(key))) return undefined;
    const shapeOf = ({ columns }: RowModel['table']): string =>
      String(columns.map(({ name }) => looseName(name)).sort());
    const own = shapeOf(model.table);
    const alike = model.database.catalogue.tables.filter(
      (table) => !table.partitionOf && shapeOf(table) === own,
    );
    return alike.length > 1 ? undefined : adapter.record({ ...row });
  }

  read(record: object, attribute: string): unknown {
    return this.adapter.get(record, attribute);
  }

  put(record: object, attribute: string, value: unknown): void {
    for (const { name, keys } of this.adapter.parents) {
      const theirs = keys.find(([own]) => own === attribute)?.[1];
      const parent = this.adapter.attached(record, name);
      if (theirs === undefined || !isRecord(parent)) continue;
      const key = storedModelOf(parent).get(parent, theirs);
      if (key == null || comparable(key) !== comparable(value))
        this.adapter.attach(record, name, undefined, true);
    }
    this.adapter.assign(record, { [attribute]: value });
  }

  /** A plain row does not know what was changed in it, so a saved one is compared with its row. */
  async save(record: object): Promise<unknown> {
    const { adapter, model } = this;
    if (adapter.stateOf(record) === 'new') return adapter.save(record);
    const key = keyOf(record);
    const row = (key && (await this.reload(key))) ?? {};
    const changed = model.fields
      .filter((field) => columnOf(model, field)?.filledBy !== 'expression')
      .map(({ name }) => [name, adapter.get(record, name)] as const)
      .filter(
        ([name, value]) => value !== undefined && !isDeepStrictEqual(value, adapter.get(row, name)),
      );
    return changed.length > 0 && model.update(adapter.whereOf(record), Object.fromEntries(changed));
  }

  remove(record: object): Promise<unknown> {
    return this.model.remove(this.adapter.whereOf(record));
  }

  async uniqueKeys(): ReturnType<ModelRecords['uniqueKeys']> {
    const { attributeOf } = coveringOf(this.model);
    return this.model.table.uniqueIndexes.flatMap(({ name, columns }) => {
      const attributes = columns.flatMap((column) => attributeOf(column) ?? []);
      return attributes.length === columns.length ? [{ index: name, attributes }] : [];
    });
  }

  blankLike(record: object): object {
    const blank = isPlainObject(record)
      ? Object.create(Object.getPrototypeOf(record))
      : (this.model.blank?.() ?? {});
    rowFacts.set(blank, { model: this.model, state: this.adapter.stateOf(record) });
    return blank;
  }
}

function columnValue(field: Field, value: unknown): unknown {
  if (value === null) return null;
  if (field.toColumn) return field.toColumn(value);
  return [...(field.choices ?? [])].find(([, choice]) => choice === value)?.[0] ?? value;
}
