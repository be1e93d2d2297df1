import type { Model, QueryTypes } from 'sequelize';
import type { ModelAdapter, Values } from '../../../factory/adapter';
import type {
  Filter,
  ModelRecords,
  Objection,
  OwnEntry,
  Search,
  SqlWriter,
} from '../../../factory/model-records';
import { comparable, isRecord } from '../../../factory/records';
import { describeAssociation } from '../associations';
import {
  dataOf,
  saveAlone,
  storedColumns,
  timestampsOf,
  type AnyModel,
  type KeyedAssociation,
} from '../internals';
import { blankLike, copyInto } from './copy';
import { countRows, findRow, findRows, isSoftDeleted } from './rows';
import { objectionsIn, validate } from './validation';
import { isSql, ownEntry, related } from './where';

interface Index {
  name: string;
  unique: boolean;
  fields: ({ attribute: string } | undefined)[];
}

interface Quoting {
  quoteTable(table: unknown): string;
  quoteIdentifier(name: string): string;
  escape(value: unknown, attribute?: object): string;
}

export class SequelizeRecords implements ModelRecords {
  readonly isCondition = isSql;
  readonly blankLike = blankLike;
  readonly copyInto = copyInto;
  readonly isSoftDeleted;

  constructor(
    private readonly model: AnyModel,
    private readonly adapter: ModelAdapter,
  ) {
    this.isSoftDeleted = timestampsOf(model).deletedAt ? isSoftDeleted : undefined;
  }

  get database(): string {
    const { config, options } = this.model.sequelize as unknown as {
      config: { database?: string };
      options: { storage?: string };
    };
    return options.storage ?? config.database ?? '';
  }

  get table(): string {
    return String(this.model.getTableName());
  }

  get validators(): string[] {
    return Object.keys(this.model.options.validate ?? {});
  }

  find(filters: readonly Filter[], search: Search): Promise<Model[]> {
    return findRows(this.model, filters, search);
  }

  count(filters: readonly Filter[]): Promise<number> {
    return countRows(this.model, filters);
  }

  reload(key: Values, withHooks = false): Promise<Model | undefined> {
    return findRow(this.model, key, withHooks);
  }

  select(write: (sql: SqlWriter) => string): Promise<Values[]> {
    const { model } = this;
    const quoting = model.sequelize!.getQueryInterface().queryGenerator as Quoting;
    const sql = write({
      table: quoting.quoteTable(model.getTableName()),
      name: (identifier) => quoting.quoteIdentifier(identifier),
      value: (attribute, value) => quoting.escape(value, storedColumns(model)[attribute]),
    });
    return model.sequelize!.query(sql, { type: 'SELECT' as QueryTypes.SELECT });
  }

  keysOf(parent: string): [string, string][] {
    const { foreignKey, referencedKey } = describeAssociation(this.association(parent));
    return [[foreignKey, referencedKey]];
  }

  async related(name: string, records: readonly Model[] | null): Promise<Filter> {
    return { condition: await related(this.association(name), records) };
  }

  ownEntry(...entry: Parameters<ModelRecords['ownEntry']>): Promise<OwnEntry | undefined> {
    return ownEntry(this.model, ...entry);
  }

  read(record: Model, attribute: string): unknown {
    return record.get(attribute);
  }

  put(record: Model, attribute: string, value: unknown): void {
    for (const { name, kind, foreignKey, referencedKey } of this.adapter.associations.values()) {
      if (kind !== 'parent' || foreignKey !== attribute) continue;
      const parent = this.adapter.attached(record, name);
      const key = isRecord(parent) ? dataOf(parent as Model)?.[referencedKey] : undefined;
      if (key != null && comparable(key) === comparable(value)) continue;
      Reflect.deleteProperty(record, name);
      Reflect.deleteProperty(dataOf(record), name);
    }
    record.setDataValue(attribute, value);
  }

  save(record: Model, without: 'validators' | 'hooks'): Promise<unknown> {
    return without === 'hooks'
      ? record.save({ hooks: false })
      : saveAlone(record, { validate: false });
  }

  remove(record: Model, without?: 'hooks'): Promise<unknown> {
    return record.destroy({ force: true, hooks: without !== 'hooks' });
  }

  validate(record: Model): Promise<Objection[]> {
    return validate(this.adapter, record);
  }

  objectionsIn(error: unknown): Objection[] | undefined {
    return objectionsIn(this.model, error);
  }

  /** Asked of the database, since a test may have made the table after the catalogue was read. */
  async uniqueKeys(): ReturnType<ModelRecords['uniqueKeys']> {
    const { model } = this;
    const columns = Object.entries(storedColumns(model));
    const indexes = await model.sequelize!.getQueryInterface().showIndex(model.getTableName());
    return (indexes as Index[]).flatMap(({ name, unique, fields }) => {
      const attributes = fields.flatMap(
        (each) => columns.find(([, { field }]) => field === each?.attribute)?.[0] ?? [],
      );
      return unique && attributes.length === fields.length ? [{ index: name, attributes }] : [];
    });
  }

  duplicateMessage(attribute: string): string | undefined {
    const { unique } = storedColumns(this.model)[attribute];
    return (typeof unique === 'object' && unique.msg) || undefined;
  }

  private association(name: string): KeyedAssociation {
    return this.model.associations[name] as KeyedAssociation;
  }
}
