// An entity as a model. Every statement goes through a repository of the application's data source.
import type { DataSource, EntityMetadata, Repository } from 'typeorm';
import type { Table } from '../../database/catalogue/catalogue';
import type { Values } from '../../factory/adapter';
import { factoryNameOf } from '../../factory/definition/find-factory';
import type { Relation, RowDatabase, RowFilter, RowModel, RowSearch } from '../rows/row-model';
import { isCondition } from './conditions';
import type { Entity } from './metadata';
import { clausesOf, findEntities, select } from './reading';
import { relationsOf, type Shaped } from './relations';
import { alone, keepingId, type ColumnReader } from './saving';
import { Shape, type EntityField } from './shape';
import { timeHooks } from './timing';
import { borrow, projectDatabaseOf, sources } from './watch';

const databases = new WeakMap<DataSource, unknown>();

export class EntityModel implements RowModel {
  readonly name: string;
  readonly aliases: string[];
  readonly shape: Shape;
  readonly fields: EntityField[];
  readonly places: Shape['places'];
  readonly primaryKey: string[];
  readonly subtype?: Values;
  readonly deletedAt?: string;
  private readonly metadata: EntityMetadata;
  private readonly counter?: EntityField;

  constructor(
    readonly entity: Entity,
    readonly database: RowDatabase,
    readonly table: Table,
    private readonly modelOf: (metadata: EntityMetadata) => Shaped | undefined,
  ) {
    const { name, discriminatorColumn, deleteDateColumn, childEntityMetadatas } = entity.metadata;
    this.metadata = entity.metadata;
    this.name = name;
    this.aliases = /.Entity$/.test(name) ? [factoryNameOf(name.replace(/Entity$/, ''))] : [];
    this.shape = new Shape(this.metadata);
    ({ fields: this.fields, places: this.places } = this.shape);
    this.primaryKey = this.fields.filter((each) => each.metadata.isPrimary).map(({ name }) => name);
    this.counter = this.fields.find((each) => each.metadata.generationStrategy === 'increment');
    this.deletedAt = deleteDateColumn && this.shape.fieldAt(deleteDateColumn)?.name;
    if (discriminatorColumn && this.metadata.parentEntityMetadata) {
      const types = [this.metadata, ...childEntityMetadatas].map((each) => each.discriminatorValue);
      this.subtype = { [this.shape.fieldAt(discriminatorColumn)!.name]: types };
    }
  }

  relations(): Relation[] {
    return relationsOf(this, this.modelOf);
  }

  includes(other: RowModel): boolean {
    return this.metadata.childEntityMetadatas.some((child) => this.modelOf(child) === other);
  }

  isCondition(where: unknown): boolean {
    return isCondition(this.metadata, where);
  }

  /** Its lazy relations load through the data source that makes it. */
  blank(): object {
    const source = this.source();
    return this.shape.blank(source.isInitialized ? this.metadataIn(source) : undefined);
  }

  async insert(values: Values, record: object): Promise<object> {
    const repository = await this.repository();
    const key = Object.fromEntries(this.primaryKey.map((name) => [name, values[name]]));
    const hasKey = Object.values(key).every((value) => value != null);
    // `save` would update the row that has this key. An insert lets the database refuse.
    const isTaken = hasKey && (await this.holds(repository, key));
    const write = (): Promise<unknown> =>
      this.write([record], () =>
        isTaken ? repository.insert(record) : this.save(repository, record),
      );
    const { counter } = this;
    const isLeftOut = repository.manager.connection.options.type === 'postgres';
    if (counter && isLeftOut && values[counter.name] != null)
      await keepingId(repository.metadata.findColumnWithDatabaseName(counter.column)!, write);
    else await write();
    return record;
  }

  /** Without RETURNING, TypeORM tells the rows of one insert apart only by a counter. */
  get insertMany(): RowModel['insertMany'] {
    const source = this.source();
    if (!source.isInitialized || this.isWatched(source)) return undefined;
    // A batch is measured by its records' own properties.
    if (this.metadata.embeddeds.length > 0) return undefined;
    if (!this.counter && !source.driver.isReturningSqlSupported('insert')) return undefined;
    return async (_rows, records) => {
      const repository = await this.repository();
      await this.write(records, () => repository.insert([...records]));
      // As `save` leaves them.
      for (const { name, metadata, isHidden } of this.fields) {
        if (!metadata.isNullable || isHidden) continue;
        for (const record of records)
          if (this.shape.get(record, name) === undefined) this.shape.set(record, name, null);
      }
      return [...records];
    };
  }

  async find(search: RowSearch): Promise<object[]> {
    return findEntities(await this.repository(), this.shape, search);
  }

  async count(filter: RowFilter): Promise<number> {
    return select(await this.repository(), this.shape, filter).getCount();
  }

  /** Through `save`, which keeps a tree's paths. That would take an entity with another key for a new one. */
  async update(where: Values, values: Values): Promise<unknown> {
    const repository = await this.repository();
    const [found] = await this.find({ where, withDeleted: true });
    if (!found) return undefined;
    const keyOf = (): string => String(this.primaryKey.map((name) => this.shape.get(found, name)));
    const before = keyOf();
    for (const [name, value] of Object.entries(values)) this.shape.set(found, name, value);
    if (keyOf() === before) return this.write([found], () => repository.save(found));
    const changes = {};
    for (const { name, metadata } of this.fields)
      if (name in values) metadata.setEntityValue(changes, values[name]);
    const query = repository.createQueryBuilder().update().set(changes);
    return query.where(...clausesOf(query, this.shape, { where })).execute();
  }

  async remove(where: Values): Promise<unknown> {
    const query = (await this.repository()).createQueryBuilder().delete();
    return query.where(...clausesOf(query, this.shape, { where })).execute();
  }

  /** That of the newest testing module, since its providers may be subscribers. */
  private source(): DataSource {
    const { source: own, database } = this.entity;
    const serves = (source: DataSource): boolean => {
      if (!databases.has(source)) databases.set(source, projectDatabaseOf(source));
      return databases.get(source) === database && source.hasMetadata(this.metadata.target);
    };
    return sources.running.find((source) => source.isInitialized && serves(source)) ?? own;
  }

  private metadataIn(source: DataSource): EntityMetadata {
    return source.getMetadata(this.metadata.target);
  }

  private async repository(): Promise<Repository<object>> {
    const source = this.source();
    await borrow(source);
    timeHooks(source);
    const { target } = this.metadata;
    // An active record may still have the data source of a testing module that was closed.
    const active = Object(target) as { dataSource?: DataSource; useDataSource?(to: object): void };
    if (!active.dataSource?.isInitialized) active.useDataSource?.(source);
    return source.getRepository(target);
  }

  /** Whether more than an insert happens when one is saved. */
  private isWatched(source: DataSource): boolean {
    const { listeners, treeType, relations, relationIds, childEntityMetadatas } =
      this.metadataIn(source);
    const extras = [listeners, source.subscribers, relationIds, childEntityMetadatas];
    return (
      Boolean(treeType) ||
      extras.some(({ length }) => length > 0) ||
      relations.some(({ isCascadeInsert }) => isCascadeInsert)
    );
  }

  private save(repository: Repository<object>, record: object): Promise<unknown> {
    return repository.save(record, { transaction: this.isWatched(repository.manager.connection) });
  }

  /** Asked of the table's root, since the row may be of another subclass. */
  private async holds(repository: Repository<object>, where: Values): Promise<boolean> {
    let { metadata } = repository;
    while (metadata.parentEntityMetadata) metadata = metadata.parentEntityMetadata;
    const root = repository.manager.getRepository<object>(metadata.target);
    const query = select(root, this.shape, { where, withDeleted: true });
    return (await query.select('1', 'one').getRawOne()) !== undefined;
  }

  private readonly readColumn: ColumnReader = (entity, column) => {
    const field = this.shape.fieldAt(column);
    return field && this.shape.get(entity, field.name);
  };

  private async write(records: readonly object[], send: () => Promise<unknown>): Promise<void> {
    const { shape } = this;
    const hidden = this.fields.filter(({ isHidden }) => isHidden);
    // Where one property is both the column and the relation, `save` leaves the key in it.
    const shared = hidden.flatMap(({ metadata: column }) =>
      column.isVirtual ? [] : column.relationMetadata!.propertyPath,
    );
    const parents = records.flatMap((record) =>
      shared.map((name) => [record, name, shape.get(record, name)] as const),
    );
    await alone(records, this.readColumn, send);
    for (const [record, name, parent] of parents) if (parent) shape.set(record, name, parent);
    for (const record of records)
      for (const { name } of hidden) shape.set(record, name, shape.get(record, name) ?? null);
  }
}
