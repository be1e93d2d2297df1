// A Drizzle table as a model. Every statement goes through the application's database.
import type { Table as CatalogueTable } from '../../database/catalogue/catalogue';
import type { Values } from '../../factory/adapter';
import { loadPackage } from '../project-packages';
import { columnOf } from '../rows/defaults';
import { readBack, withKey } from '../rows/read-back';
import type {
  Field,
  Relation,
  RowDatabase,
  RowFilter,
  RowModel,
  RowSearch,
} from '../rows/row-model';
import { fieldOf } from './fields';
import { columnsOf, type Column, type Database, type Sql, type Table } from './internals';
import { relationsOf } from './relations';

interface Operators extends Record<
  'isNull' | 'isNotNull' | 'asc' | 'desc',
  (column: Column) => Sql
> {
  eq(column: Column, value: unknown): Sql;
  and(...conditions: unknown[]): Sql | undefined;
  count(): Sql;
}

let loaded: Operators | undefined;
const operators = (): Operators => (loaded ??= loadPackage<Operators>('drizzle-orm'));

export class DrizzleModel implements RowModel {
  readonly fields: Field[];
  private readonly columns: Record<string, Column>;
  private readonly keyFields: Field[];

  constructor(
    readonly name: string,
    readonly aliases: readonly string[],
    readonly subject: Table,
    private readonly db: Database,
    readonly database: RowDatabase,
    readonly table: CatalogueTable,
    private readonly modelOf: (table: object) => RowModel | undefined,
  ) {
    this.columns = columnsOf(subject);
    this.fields = Object.entries(this.columns).map(([key, column]) => fieldOf(db, key, column));
    const primary = table.uniqueIndexes.find((index) => index.primary)?.columns ?? [];
    this.keyFields = this.fields.filter(({ column }) => primary.includes(column));
  }

  relations(): Relation[] {
    return relationsOf(this.db, this.subject, this.modelOf);
  }

  isCondition(where: unknown): boolean {
    return typeof Object(where).getSQL === 'function';
  }

  async insert(values: Values): Promise<object> {
    return (await this.insertMany([values]))[0];
  }

  async insertMany(given: readonly Values[]): Promise<object[]> {
    let into = this.db.insert(this.subject);
    if (this.database.dialect.inserts.reports !== 'firstId') {
      const setsIdentity = (field: Field): unknown =>
        field.name in given[0] && columnOf(this, field)?.alwaysCounted;
      if (this.keyFields.some(setsIdentity)) into = into.overridingSystemValue();
      return into.values(given).returning();
    }
    const rows = await Promise.all(given.map((row) => withKey(this, this.withOwnKey(row))));
    const [{ insertId }] = await into.values(rows);
    return readBack(this, rows, insertId);
  }

  async find({ limit, isNewestFirst, ...filter }: RowSearch): Promise<object[]> {
    const direction = operators()[isNewestFirst ? 'desc' : 'asc'];
    const order = this.keyFields.map(({ name }) => direction(this.columns[name]));
    const all = this.db.select().from(this.subject).where(this.where(filter));
    const ordered = order.length > 0 ? all.orderBy(...order) : all;
    return limit === undefined ? ordered : ordered.limit(limit);
  }

  async count(filter: RowFilter): Promise<number> {
    const counting = this.db.select({ total: operators().count() }).from(this.subject);
    return Number((await counting.where(this.where(filter)))[0].total);
  }

  async update(where: Values, values: Values): Promise<unknown> {
    return this.db.update(this.subject).set(values).where(this.where({ where }));
  }

  async remove(where: Values): Promise<unknown> {
    return this.db.delete(this.subject).where(this.where({ where }));
  }

  /** A key that Drizzle would make is made ahead, since the row is read back by it. */
  private withOwnKey(values: Values): Values {
    const made = this.keyFields
      .filter(({ name }) => values[name] === undefined && this.columns[name].defaultFn)
      .map(({ name }) => [name, this.columns[name].defaultFn!()]);
    return { ...values, ...Object.fromEntries(made) };
  }

  private where({ where, filled = [], condition }: RowFilter): Sql | undefined {
    const { and, eq, isNull, isNotNull } = operators();
    const { columns } = this;
    return and(
      ...Object.entries(where).map(([name, value]) =>
        value === null ? isNull(columns[name]) : eq(columns[name], value),
      ),
      ...filled.filter((name) => name in columns).map((name) => isNotNull(columns[name])),
      condition,
    );
  }
}
