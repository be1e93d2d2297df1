// A table as a model: its rows are keyed by column, and its statements are plain SQL.
import type { Table, TableColumn } from '../../database/catalogue/catalogue';
import type { Values } from '../../factory/adapter';
import { put } from '../../factory/values';
import { quoteTable } from '../rows/database';
import { camelCase } from '../rows/names';
import { readBack, withKey } from '../rows/read-back';
import type { Field, RowDatabase, RowFilter, RowModel, RowSearch } from '../rows/row-model';
import { asDriverGives, expressionFor, toColumn } from './values';

export class TableModel implements RowModel {
  readonly isPlainTable = true;
  readonly fields: Field[] = [];
  private readonly columns = new Map<string, TableColumn>();
  private readonly quoted: string;

  constructor(
    readonly name: string,
    readonly aliases: readonly string[],
    readonly database: RowDatabase,
    readonly table: Table,
    readonly keepsNames: boolean,
  ) {
    this.quoted = quoteTable(database, table);
    for (const column of table.columns) {
      const camel = keepsNames ? column.name : camelCase(column.name);
      const isTaken = this.columns.has(camel) || table.columns.some(({ name }) => name === camel);
      const key = isTaken ? column.name : camel;
      this.columns.set(key, column);
      this.fields.push({
        name: key,
        column: column.name,
        convert: (value) => asDriverGives(database, column, value),
        toColumn: (value) => toColumn(database, column, value),
      });
    }
  }

  relations(): [] {
    return [];
  }

  async insert(values: Values): Promise<object> {
    return (await this.insertMany([values]))[0];
  }

  async insertMany(given: readonly Values[]): Promise<object[]> {
    const returns = this.database.dialect.inserts.reports !== 'firstId';
    const rows = returns ? given : await Promise.all(given.map((row) => withKey(this, row)));
    const keys = Object.keys(rows[0]);
    const bound: unknown[] = [];
    const tuples = rows.map((row) => `(${keys.map((key) => this.bind(key, row[key], bound))})`);
    const overrides = keys.some((key) => this.columns.get(key)!.alwaysCounted);
    const what =
      keys.length === 0 && returns
        ? 'DEFAULT VALUES'
        : `(${keys.map(this.quote)})${overrides ? ' OVERRIDING SYSTEM VALUE' : ''} VALUES ${tuples}`;
    const sql = `INSERT INTO ${this.quoted} ${what}${returns ? ' RETURNING *' : ''}`;
    const result = await this.database.query(sql, bound);
    if (result.rows.length === rows.length) return result.rows.map(this.keyed);
    const isLast = this.database.dialect.inserts.reports === 'lastId' && rows.length > 1;
    return readBack(this, rows, isLast ? Number(result.lastId) - rows.length + 1 : result.lastId);
  }

  async find({ limit, isNewestFirst, ...filter }: RowSearch): Promise<object[]> {
    const bound: unknown[] = [];
    const primary = this.table.uniqueIndexes.find((index) => index.primary)?.columns ?? [];
    const order = primary.map(
      (column) => this.database.dialect.quote(column) + (isNewestFirst ? ' DESC' : ''),
    );
    const sql =
      `SELECT * FROM ${this.quoted}${this.where(filter, bound)}` +
      (order.length > 0 ? ` ORDER BY ${order}` : '') +
      (limit === undefined ? '' : ` LIMIT ${limit}`);
    return (await this.database.query(sql, bound)).rows.map(this.keyed);
  }

  async count(filter: RowFilter): Promise<number> {
    const bound: unknown[] = [];
    const sql = `SELECT COUNT(*) AS total FROM ${this.quoted}${this.where(filter, bound)}`;
    return Number((await this.database.query(sql, bound)).rows[0].total);
  }

  update(where: Values, values: Values): Promise<unknown> {
    const bound: unknown[] = [];
    const set = Object.entries(values).map(
      ([key, value]) => `${this.quote(key)} = ${this.bind(key, value, bound)}`,
    );
    const sql = `UPDATE ${this.quoted} SET ${set}${this.where({ where }, bound)}`;
    return this.database.query(sql, bound);
  }

  remove(where: Values): Promise<unknown> {
    const bound: unknown[] = [];
    return this.database.query(`DELETE FROM ${this.quoted}${this.where({ where }, bound)}`, bound);
  }

  private readonly quote = (key: string): string =>
    this.database.dialect.quote(this.columns.get(key)!.name);

  private readonly keyed = (row: Values): Values => {
    const record: Values = {};
    for (const [key, { name }] of this.columns) if (name in row) put(record, key, row[name]);
    return record;
  };

  private bind(key: string, value: unknown, bound: unknown[]): string {
    const { database } = this;
    const column = this.columns.get(key)!;
    const placeholder = database.placeholder(bound.push(toColumn(database, column, value)));
    return expressionFor(database, column, value, placeholder);
  }

  private where({ where, filled = [] }: RowFilter, bound: unknown[]): string {
    const conditions = [
      ...Object.entries(where).map(
        ([key, value]) =>
          this.quote(key) + (value === null ? ' IS NULL' : ` = ${this.bind(key, value, bound)}`),
      ),
      ...filled
        .filter((key) => this.columns.has(key))
        .map((key) => `${this.quote(key)} IS NOT NULL`),
    ];
    return conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  }
}
