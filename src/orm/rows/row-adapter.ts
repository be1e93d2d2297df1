// What factories need of a model whose records are plain rows, whichever ORM saves them.
import { holdsJson } from '../../database/catalogue/catalogue';
import { derive } from '../../derive';
import type { ModelDescription } from '../../derive/description';
import { enumValuesOf } from '../../derive/enum-values';
import { explainRefusal } from '../../derive/refusal/fixes';
import type { BulkWriter, Derivation, ModelAdapter, Sources, Values } from '../../factory/adapter';
import { adapterOfRecord } from '../../factory/definition/find-model';
import { builtRows, rowFacts } from '../../factory/rows';
import { put, remember } from '../../factory/values';
import { openRowWriter } from './batches';
import { columnOf, constantDefault, stubKey, stubValue } from './defaults';
import { describeRows } from './describe';
import { checkAgrees, keyIn } from './existing-row';
import { coveringOf, linksOf, type Link } from './links';
import { RowRecords } from './records';
import { hide, type Field, type RowFilter, type RowModel, type RowSearch } from './row-model';
import { isSameValue, isStructured } from './same-value';
import { saveWithin } from './save-graph';

const TIMESTAMP = /^(created|updated|inserted|modified)_?(at|on)$/i;

/** For a saved row that a factory has changed: what finds it, and the fields to write. */
const changes = new WeakMap<object, { where: Values; values: Values }>();

export class RowAdapter implements ModelAdapter {
  readonly name: string;
  readonly fields: ReadonlyMap<string, Field>;
  readonly associations: ReadonlyMap<string, Link>;
  readonly parents: readonly Link[];
  readonly keys: ReadonlySet<string>;
  readonly primaryKey: readonly string[];
  readonly generated: ReadonlySet<string>;
  readonly records: RowRecords;
  readonly subtype: Values;
  readonly traits = new Map<string, Values>();
  private described: ModelDescription | undefined;
  private listed: ModelAdapter['enumValues'] | undefined;

  /** `current` gives this ORM's model for a subject of its own, or for a model of an earlier load. */
  constructor(
    readonly model: RowModel,
    private readonly current: (subject: unknown) => RowModel | undefined,
  ) {
    this.name = model.name;
    this.fields = new Map(model.fields.map((field) => [field.name, field]));
    this.associations = linksOf(model);
    this.parents = [...this.associations.values()].filter(({ kind }) => kind === 'parent');
    this.keys = new Set(
      [this.fields, this.associations, model.places].flatMap((map) => [...(map?.keys() ?? [])]),
    );
    const primary = model.table.uniqueIndexes.find((index) => index.primary)?.columns ?? [];
    this.primaryKey =
      model.primaryKey ?? primary.flatMap((column) => coveringOf(model).attributeOf(column) ?? []);
    const generated = model.fields.filter((field) => {
      const { filledBy, default: fallback } = columnOf(model, field) ?? {};
      const isId = this.primaryKey.includes(field.name);
      if (filledBy === 'expression' || TIMESTAMP.test(field.name)) return true;
      return isId && (field.name === 'id' || field.isFilled || filledBy || fallback !== undefined);
    });
    this.generated = new Set(generated.map(({ name }) => name));
    this.subtype = model.subtype ?? {};
    this.records = new RowRecords(this);
  }

  parentAt(column: string): Link | undefined {
    return this.parents.find(({ foreignKey }) => foreignKey === column);
  }

  defaultOf(name: string): unknown {
    const field = this.fields.get(name);
    return field && constantDefault(this.model, field);
  }

  get description(): ModelDescription {
    return (this.described ??= describeRows(this.model, this));
  }

  get enumValues(): ModelAdapter['enumValues'] {
    return (this.listed ??= enumValuesOf(this.description));
  }

  derive(provided: ReadonlySet<string>): Derivation {
    return derive(this.description, provided);
  }

  explainRefusal(error: unknown, sources: Sources): unknown {
    return explainRefusal(this.description, error, sources);
  }

  includes(model: unknown): boolean {
    if (model === this.model) return true;
    const [own, other] = [this.current(this.model), this.current(model)];
    return other !== undefined && (other === own || (own?.includes?.(other) ?? false));
  }

  mayHold(model: unknown): boolean {
    return this.includes(model);
  }

  build(values: Values): object {
    const record = this.model.blank?.() ?? {};
    this.assign(record, values);
    rowFacts.set(record, { model: this.model, state: 'new' });
    builtRows.note?.(record);
    return record;
  }

  /** Makes a record of a row that the ORM has read. */
  record(row: object): object {
    rowFacts.set(row, { model: this.model, state: 'saved' });
    return row;
  }

  assign(record: object, values: Values): void {
    if (rowFacts.get(record)?.state === 'saved') {
      const change = remember(changes, record, () => ({ where: this.whereOf(record), values: {} }));
      Object.assign(change.values, values);
    }
    for (const name of Object.keys(values)) {
      const place = this.model.places?.get(name);
      if (place) place.set(record, values[name]);
      else put(record, name, values[name]);
    }
  }

  /** What finds a record's row: its primary key, or with none all that SQL can compare. */
  whereOf(record: object): Values {
    const names = this.primaryKey.length > 0 ? this.primaryKey : [...this.fields.keys()];
    const entries = names.map((name) => [name, this.get(record, name)] as const);
    return Object.fromEntries(entries.filter((entry) => this.isComparable(...entry)));
  }

  get(record: object, name: string): unknown {
    const place = this.model.places?.get(name);
    return place ? place.get(record) : (record as Values)[name];
  }

  attach(record: object, name: string, value: unknown): void {
    const place = this.model.places?.get(name);
    if (place) place.set(record, value);
    else hide(record, name, value);
    const link = this.associations.get(name);
    if (link?.kind === 'parent' && link.keys.length > 1) this.takeKeys(record, link);
  }

  show(record: object, name: string, value: unknown): void {
    this.attach(record, name, value);
  }

  attached(record: object, name: string): unknown {
    // A hook that assigns to a new key makes it enumerable.
    if (Object.prototype.propertyIsEnumerable.call(record, name) && !this.fields.has(name)) {
      this.attach(record, name, this.get(record, name));
    }
    return this.get(record, name);
  }

  stateOf(record: object): 'new' | 'saved' | 'stub' {
    return rowFacts.get(record)?.state ?? (keyIn(this, record as Values) ? 'saved' : 'new');
  }

  /** The fields that are set, with every column of each attached parent's key. */
  valuesToInsert(record: object): Values {
    for (const link of this.parents) this.takeKeys(record, link);
    const values: Values = {};
    for (const name of this.fields.keys()) {
      const value = this.get(record, name);
      if (value !== undefined) put(values, name, value);
    }
    return values;
  }

  /** Has a built record be the row that its insert gave, so that all who hold it see that. */
  becomeRow(record: object, row: object): void {
    if (row !== record) {
      for (const name of Object.keys(record)) {
        if (this.fields.has(name)) delete (record as Values)[name];
      }
      for (const name of Object.keys(row)) put(record, name, (row as Values)[name]);
    }
    this.record(record);
  }

  async save(record: object): Promise<void> {
    if (this.stateOf(record) === 'new') {
      return this.becomeRow(record, await this.model.insert(this.valuesToInsert(record), record));
    }
    const change = changes.get(record);
    changes.delete(record);
    if (change) await this.model.update(change.where, change.values);
  }

  saveGraph(record: object, except?: object): Promise<void> {
    if (!rowFacts.has(record)) {
      rowFacts.set(record, { model: this.model, state: this.stateOf(record) });
    }
    return saveWithin(record, except ? [except] : []);
  }

  stub(record: object, nextId: () => number): void {
    for (const [name, field] of this.fields) {
      const isKey = this.primaryKey.includes(name);
      const own = this.get(record, name);
      if (isKey ? own != null : own !== undefined) continue;
      const value = isKey ? stubKey(this.model, field, nextId()) : stubValue(this.model, field);
      if (value !== undefined) this.assign(record, { [name]: value });
    }
    rowFacts.set(record, { model: this.model, state: 'stub' });
  }

  storedAs(values: Values): Values {
    return Object.fromEntries(Object.entries(values).filter(([name]) => this.fields.has(name)));
  }

  rowLike(values: Values): Promise<object | undefined> | undefined {
    const key = keyIn(this, values);
    if (!key) return undefined;
    return this.findAll(key, { limit: 1, withDeleted: true }).then(([row]) => {
      if (row) checkAgrees(this, values, row as Values);
      return row;
    });
  }

  rowWithValuesOf(record: object): Promise<object | undefined> | undefined {
    if (this.primaryKey.length > 0) return undefined;
    // In SQL a time or a float may not equal what the driver has read of it.
    const isExact = (value: unknown): boolean => value === null || Number.isInteger(value);
    const where = Object.entries(this.whereOf(record)).filter(([, value]) => isExact(value));
    const isAlike = (row: object): boolean =>
      [...this.fields.keys()].every((name) =>
        isSameValue(this.get(row, name), this.get(record, name)),
      );
    return this.findAll(Object.fromEntries(where)).then((rows) => rows.find(isAlike));
  }

  async find(values: Values, filled?: readonly string[]): Promise<object | undefined> {
    return (await this.findAll(values, { filled, limit: 1 }))[0];
  }

  /** The records that hold these values. Lists and JSON are compared here, and the rest in SQL. */
  async findAll(values: Values, search: Omit<RowSearch, 'where'> = {}): Promise<object[]> {
    const entries = Object.entries(values);
    const structured = entries.filter((entry) => !this.isComparable(...entry));
    const where = Object.fromEntries(entries.filter((entry) => this.isComparable(...entry)));
    const limit = structured.length > 0 ? undefined : search.limit;
    const rows = await this.model.find({ ...search, where, limit });
    return rows
      .filter((row) => structured.every(([name, value]) => isSameValue(this.get(row, name), value)))
      .slice(0, search.limit)
      .map((row) => this.record(row));
  }

  async count(values: Values, filter: Omit<RowFilter, 'where'> = {}): Promise<number> {
    const isPlain = Object.entries(values).every((entry) => this.isComparable(...entry));
    if (isPlain) return this.model.count({ ...filter, where: values });
    return (await this.findAll(values, filter)).length;
  }

  bulkWriter(samples: readonly object[]): Promise<BulkWriter | undefined> {
    return openRowWriter(samples);
  }

  /** What a new record was given stands. A saved one moves to its parent. */
  private takeKeys(record: object, { name, keys }: Link): void {
    const parent = this.get(record, name) as object | undefined;
    for (const [own, theirs] of parent ? keys : []) {
      if (this.get(record, own) != null && this.stateOf(record) !== 'saved') continue;
      const key = adapterOfRecord(parent!).get(parent!, theirs);
      if (key != null) this.assign(record, { [own]: key });
    }
  }

  private isComparable(name: string, value: unknown): boolean {
    const field = this.fields.get(name);
    const column = field && columnOf(this.model, field);
    const isJson = column !== undefined && holdsJson(column);
    return value === null || (value !== undefined && !isJson && !isStructured(value));
  }
}
