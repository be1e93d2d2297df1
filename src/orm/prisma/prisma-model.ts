// A model of a Prisma schema. Whatever the application's client can send goes through it.
import type { Table } from '../../database/catalogue/catalogue';
import type { Values } from '../../factory/adapter';
import { FactoryError } from '../../support/factory-error';
import { columnOf } from '../rows/defaults';
import { plainModelOf } from '../rows/plain-model';
import { readBack } from '../rows/read-back';
import type { Field, Relation, RowDatabase, RowFilter } from '../rows/row-model';
import type { RowModel, RowSearch } from '../rows/row-model';
import { isOwnEntry, whereOf } from './conditions';
import { fieldOf, isBeyondClient, needsValue } from './fields';
import type { Found } from './found';
import {
  call,
  isExtended,
  jsonNull,
  omittedFields,
  withoutExtensions,
  type Client,
} from './internals';
import { firstOf, wordsOf, type Block, type Member } from './read-schema';
import { relationsOf } from './relations';

/** Above this many, Prisma divides an insert into several statements on MySQL. */
const MOST_PARAMETERS = 65_535;

/** The id, or else the first unique key that is required, as Prisma has it. */
function primaryKeyOf({ members, attributes }: Block): string[] {
  const having = (attribute: string): string[] | undefined => {
    const own = members.find((each) => each.attributes[attribute] && !each.isOptional);
    return own
      ? [own.name]
      : attributes[attribute] && wordsOf(firstOf(attributes[attribute], 'fields'));
  };
  return having('id') ?? having('unique') ?? [];
}

export class PrismaModel implements RowModel {
  readonly primaryKey: string[];
  readonly members: ReadonlyMap<string, Member>;
  /** Prisma has no `create` for a model with a required field that it cannot write. */
  readonly hasCreate: boolean;
  private readonly client: Client;
  /** For rows that an extension hides, or would only mark as deleted. */
  private readonly bare: Client;
  private listed: Field[] | undefined;

  constructor(
    readonly name: string,
    readonly aliases: readonly string[],
    readonly found: Found,
    readonly block: Block,
    readonly database: RowDatabase,
    readonly table: Table,
    private readonly modelNamed: (name: string) => PrismaModel | undefined,
  ) {
    this.client = found.client;
    this.bare = withoutExtensions(found.client);
    this.members = new Map(block.members.map((member) => [member.name, member]));
    this.primaryKey = primaryKeyOf(block);
    this.hasCreate = !block.members.some(
      (member) => isBeyondClient(member) && needsValue(member) && !member.attributes.relation,
    );
  }

  get fields(): Field[] {
    const { blocks } = this.found;
    return (this.listed ??= this.block.members.flatMap((member) => {
      const type = blocks.find(
        ({ name, kind }) => name === member.type && /^(model|view|enum)$/.test(kind),
      );
      return type && type.kind !== 'enum' ? [] : fieldOf(this.found, member, type, this.hasCreate);
    }));
  }

  relations(): Relation[] {
    return relationsOf(this, this.modelNamed);
  }

  isCondition(where: unknown): boolean {
    const keyAt = ({ type }: Member): string[] | undefined => this.modelNamed(type)?.primaryKey;
    const entries = Object.entries(Object(where) as object);
    return entries.length === 1 && isOwnEntry(this.members, keyAt, entries[0]);
  }

  async insert(values: Values): Promise<object> {
    if (!this.hasCreate) return this.insertInSql(values);
    const row = await call(this.client, this.block.name, 'create', {
      data: this.dataOf(values),
    }).then(undefined, (error: Error) => Promise.reject(this.withMissing(error, values)));
    await this.updateInSql(row, values);
    return row;
  }

  /** Only where no extension could tell. On MySQL the rows are read back, so their keys have to be known. */
  get insertMany(): RowModel['insertMany'] {
    const operations = ['create', 'createMany', 'createManyAndReturn', 'findMany'];
    const isPlain = !isExtended(this.client, this.block.name, operations);
    if (!isPlain || this.fields.some(({ isHidden }) => isHidden)) return undefined;
    if (this.database.dialect.inserts.reports !== 'firstId') {
      return async (rows) =>
        call(this.client, this.block.name, 'createManyAndReturn', {
          data: rows.map((row) => this.dataOf(row)),
        });
    }
    const isKnown = (field: Field): boolean =>
      field.isRequired || columnOf(this, field)?.filledBy === 'counter';
    const keys = this.fields.filter(({ name }) => this.primaryKey.includes(name));
    return keys.every(isKnown) ? (rows) => this.insertAndRead(rows) : undefined;
  }

  async find({ limit, isNewestFirst, ...filter }: RowSearch): Promise<object[]> {
    const omitted = filter.withDeleted ? omittedFields(this.client, this.block.name) : [];
    const args = {
      where: this.where(filter),
      orderBy: this.primaryKey.map((name) => ({ [name]: isNewestFirst ? 'desc' : 'asc' })),
      ...(limit !== undefined && { take: limit }),
      ...(omitted.length > 0 && { omit: Object.fromEntries(omitted.map((name) => [name, false])) }),
    };
    const rows = await call(this.client, this.block.name, 'findMany', args);
    const mayBeHidden = rows.length === 0 && filter.withDeleted && this.client !== this.bare;
    return mayBeHidden
      ? call(this.bare, this.block.name, 'findMany', { ...args, where: this.where(filter) })
      : rows;
  }

  async count(filter: RowFilter): Promise<number> {
    return call(this.client, this.block.name, 'count', { where: this.where(filter) });
  }

  async update(where: Values, values: Values): Promise<unknown> {
    await this.updateInSql(where, values);
    return call(this.client, this.block.name, 'updateMany', {
      where: this.where({ where }),
      data: this.dataOf(values),
    });
  }

  async remove(where: Values): Promise<unknown> {
    return call(this.bare, this.block.name, 'deleteMany', { where: this.where({ where }) });
  }

  /** Prisma refuses a missing value ahead of the database. Lint and the matchers read that as its refusal. */
  private withMissing(error: Error, values: Values): Error {
    const isMissing = ({ name, isRequired }: Field): unknown =>
      values[name] === null
        ? !this.members.get(name)!.isOptional && this.members.get(name)!.type !== 'Json'
        : isRequired && values[name] === undefined;
    const missing = error.name === 'PrismaClientValidationError' && this.fields.find(isMissing);
    if (missing) error.cause = { originalMessage: `Column "${missing.column}" cannot be null` };
    return error;
  }

  private where(filter: RowFilter): Values {
    const hidden = this.fields.find(({ name, isHidden }) => isHidden && name in filter.where);
    if (hidden) {
      throw new FactoryError(
        `Prisma's client cannot read ${this.name}.${hidden.name}, so no row can be found by it. Use $queryRaw.`,
      );
    }
    return whereOf(this.members, filter);
  }

  /** In a `Json` field, null is the column's own, or JSON's where the column takes none. */
  private dataOf(values: Values): Values {
    const data: Values = {};
    for (const [name, value] of Object.entries(values)) {
      const member = this.members.get(name);
      if (value === undefined || (member && isBeyondClient(member))) continue;
      const isNull = value === null && member?.type === 'Json';
      data[name] = isNull ? jsonNull(member.isOptional ? 'DbNull' : 'JsonNull') : value;
    }
    return data;
  }

  private async insertAndRead(rows: readonly Values[]): Promise<object[]> {
    const { client } = this;
    const size = Math.floor(MOST_PARAMETERS / this.fields.length);
    const parts = Array.from({ length: Math.ceil(rows.length / size) }, (_, at) =>
      rows.slice(at * size, (at + 1) * size),
    );
    const results = await client.$transaction(
      parts.flatMap((part) => [
        call(this.client, this.block.name, 'createMany', {
          data: part.map((row) => this.dataOf(row)),
        }),
        client.$queryRawUnsafe('SELECT LAST_INSERT_ID() AS id'),
      ]),
    );
    const read = parts.map((part, at) =>
      readBack(this, part, Number((results[2 * at + 1] as Values[])[0].id)),
    );
    return (await Promise.all(read)).flat();
  }

  /** The values of these fields, by the keys of the table's plain model and as its columns store them. */
  private asPlain(values: Values, isWanted: (field: Field) => unknown): Values {
    const { fields } = plainModelOf(this.table)!;
    const entries = this.fields
      .filter((field) => isWanted(field) && values[field.name] !== undefined)
      .map(({ name, column, toColumn }) => [
        fields.find((plain) => plain.column === column)!.name,
        values[name] !== null && toColumn ? toColumn(values[name]) : values[name],
      ]);
    return Object.fromEntries(entries);
  }

  private async insertInSql(values: Values): Promise<object> {
    const plain = plainModelOf(this.table)!;
    const row = (await plain.insert(this.asPlain(values, Boolean), {})) as Values;
    const key = this.fields
      .filter(({ name }) => this.primaryKey.includes(name))
      .map(({ name, column, convert }) => [
        name,
        values[name] ?? convert!(row[plain.fields.find((each) => each.column === column)!.name]),
      ]);
    return (await this.find({ where: Object.fromEntries(key), withDeleted: true }))[0];
  }

  /** Writes those of the values that the client cannot. */
  private async updateInSql(row: Values, values: Values): Promise<void> {
    if (!this.fields.some(({ name, isHidden }) => isHidden && values[name] !== undefined)) return;
    await plainModelOf(this.table)!.update(
      this.asPlain(row, ({ name }) => this.primaryKey.includes(name)),
      this.asPlain(values, ({ isHidden }) => isHidden),
    );
  }
}
