import type { Model } from 'sequelize';
import type { Described, ModelDescription } from '../../../derive/description';
import { fillTwins } from '../../../derive/twins';
import type {
  BulkWriter,
  Derivation,
  ModelAdapter,
  ModelAssociation,
  Sources,
  Values,
} from '../../../factory/adapter';
import { baseOf, parentAt } from '../associations';
import { openBulkWriter } from '../bulk/writer';
import { catalogues } from '../connection/catalogue';
import { derive } from '../../../derive';
import { describeModel } from '../description';
import { derivedParentAt } from '../description/foreign-keys';
import { withLateValues } from '../description/hooks/late-values';
import { explainFailedSave } from '../description/refusal';
import { enumValuesOf } from './enum-values';
import { findRecord } from '../find';
import { asGraph } from './graph-methods';
import { mayBeHookMade, takeOverHookMade, watchingHooks } from '../hook-made';
import {
  associationsOf,
  attach,
  customSettersOf,
  dataOf,
  defaultValueOf,
  modelsOf,
  show,
  storedColumns,
  timestampsOf,
  watchReads,
  type AnyModel,
} from '../internals';
import { SequelizeRecords } from '../records';
import { asInTables, describeStored } from '../referenced-keys';
import { saveGraph, saveRecord } from './save';
import { classSettersOf } from './setters';
import { isStub, stubber } from '../stub';
import { sharesTable, subtypeOf } from '../subtypes';
import { areEvaluationsOfOneModel } from './successors';
import { twinsOf } from '../twins';

function countAssociations(model: AnyModel): number {
  return Object.keys(model.associations).length;
}

function countModels({ sequelize }: AnyModel): number {
  return sequelize ? modelsOf(sequelize).length : 0;
}

export class SequelizeAdapter implements ModelAdapter, Described {
  readonly name: string;
  readonly keys: ReadonlySet<string>;
  readonly associations: ReadonlyMap<string, ModelAssociation>;
  readonly generated: ReadonlySet<string>;
  readonly enumValues: ModelAdapter['enumValues'];
  readonly primaryKey: readonly string[];
  readonly records: SequelizeRecords;
  readonly subtype: Values;
  readonly traits = new Map<string, Values>();
  private readonly revision = catalogues.revision;
  private readonly hasTwins: boolean;
  /** Setters that `Model#set` does not know, and would skip. */
  private readonly accessors: ReadonlySet<string>;
  private readonly columns: object;
  private readonly base: AnyModel;
  private readonly siblings: number;
  private allParents: ModelAssociation[] | undefined;
  private makeStub: ReturnType<typeof stubber> | undefined;

  constructor(readonly model: AnyModel) {
    this.name = model.name;
    this.base = baseOf(model);
    this.columns = storedColumns(model);
    this.associations = new Map(
      associationsOf(model).map((each) => [each.as, describeStored(each)]),
    );
    this.accessors = new Set(classSettersOf(model));
    const settable = [...Object.keys(model.rawAttributes), ...customSettersOf(model)];
    this.keys = new Set([...settable, ...this.associations.keys(), ...this.accessors]);
    const ids = model.primaryKeyAttributes.filter((column) => {
      const { autoIncrement, defaultValue } = model.rawAttributes[column];
      return column === 'id' || autoIncrement || defaultValue !== undefined;
    });
    this.generated = new Set([...ids, ...Object.values(timestampsOf(model))]);
    this.enumValues = enumValuesOf(model);
    this.primaryKey = model.primaryKeyAttributes;
    this.records = new SequelizeRecords(model, this);
    this.subtype = subtypeOf(model);
    this.siblings = countModels(model);
    this.hasTwins = twinsOf(model).length > 0;
    const { deletedAt } = timestampsOf(model);
    if (deletedAt) this.traits.set('softDeleted', { [deletedAt]: () => new Date() });
  }

  /** False once the model was initialised again, or got an attribute, an association, a sibling or a catalogue. */
  isCurrent(): boolean {
    const { model } = this;
    if (this.revision !== catalogues.revision || this.siblings !== countModels(model)) return false;
    return (
      this.columns === storedColumns(model) && this.associations.size === countAssociations(model)
    );
  }

  get description(): ModelDescription {
    return describeModel(this.model);
  }

  get parents(): ModelAssociation[] {
    if (this.allParents) return this.allParents;
    const declared = [...this.associations.values()].filter(({ kind }) => kind === 'parent');
    const others = Object.keys(this.columns)
      .filter((column) => !declared.some(({ foreignKey }) => foreignKey === column))
      .flatMap((column) => derivedParentAt(this.model, column) ?? []);
    return (this.allParents = [...declared, ...others]);
  }

  parentAt(column: string): ModelAssociation | undefined {
    const association = parentAt(this.model, column);
    return association && (asInTables(this.model, association) ?? association);
  }

  defaultOf(column: string): unknown {
    return defaultValueOf(this.model, column);
  }

  derive(provided: ReadonlySet<string>): Derivation {
    return derive(this.description, provided);
  }

  explainRefusal(error: unknown, sources: Sources): unknown {
    return explainFailedSave(this.model, error, sources);
  }

  includes(model: unknown): boolean {
    if (model === this.model) return true;
    if (typeof model !== 'function') return false;
    if (model === this.base || model.prototype instanceof this.base) return true;
    return areEvaluationsOfOneModel(this.base, model as AnyModel);
  }

  mayHold(model: unknown): boolean {
    if (this.includes(model)) return true;
    const other = model as AnyModel;
    if (typeof model !== 'function' || !storedColumns(other)) return false;
    // A model of the same name is one that this has replaced.
    if (other.name === this.name || !sharesTable(this.base, other)) return false;
    const theirs = subtypeOf(other);
    return Object.entries(this.subtype).every(([column, types]) =>
      [theirs[column] ?? types].flat().some((type) => [types].flat().includes(type)),
    );
  }

  build(values: Values): Model {
    if (this.hasTwins) fillTwins(twinsOf(this.model), values);
    if (this.accessors.size === 0) return this.model.build(values);
    // Setters see the values declared before them. A primary key can only be set at the start.
    const entries = Object.entries(values);
    const first = entries.findIndex(([key]) => this.accessors.has(key));
    const isEarly = ([key]: [string, unknown], index: number): boolean =>
      first < 0 || index < first || this.model.primaryKeyAttributes.includes(key);
    const record = this.model.build(Object.fromEntries(entries.filter(isEarly)));
    this.assign(record, Object.fromEntries(entries.filter((entry, at) => !isEarly(entry, at))));
    return record;
  }

  assign(record: Model, values: Values): void {
    const isModel = typeof record.set === 'function';
    for (const [key, value] of Object.entries(values)) {
      if (this.accessors.has(key) || !isModel) Reflect.set(record, key, value);
      else if (record.isNewRecord && this.model.primaryKeyAttributes.includes(key)) {
        // `set` would keep a key that the column's default has already filled.
        dataOf(record)[key] = undefined;
        record.set(key, value);
      } else record.set(key, value);
    }
    if (isStub(record)) this.stub(record, () => 0);
  }

  get(record: Model, column: string): unknown {
    return dataOf(record)[column];
  }

  attach(record: Model, name: string, value: unknown, hidden: boolean): void {
    if (!dataOf(record)) return void Reflect.set(record, name, value);
    attach(record, name, value, hidden);
    asGraph(record, hidden ? undefined : value);
  }

  show(record: Model, name: string, value: unknown): void {
    if (dataOf(record)) show(record, name, value);
    else Reflect.set(record, name, value);
  }

  attached(record: Model, name: string, earlier?: unknown): unknown {
    // `record.lines = ...` sets the one, and `setDataValue` the other.
    const own: unknown = Reflect.get(record, name);
    return own === earlier ? (dataOf(record)?.[name] ?? own) : own;
  }

  watchReads(record: Model, names: readonly string[], onRead: () => void): () => void {
    return watchReads(record, names, onRead);
  }

  stateOf(record: Model): 'new' | 'saved' | 'stub' {
    if (record.isNewRecord) return 'new';
    return isStub(record) ? 'stub' : 'saved';
  }

  save(record: Model, sources?: Sources): Promise<unknown> {
    if (!sources || !record.isNewRecord) return saveRecord(record);
    const saveOnce = (): Promise<unknown> => watchingHooks(record, () => saveRecord(record));
    const save = (): Promise<unknown> =>
      sources.derives ? withLateValues(record, sources, saveOnce) : saveOnce();
    return mayBeHookMade(sources) ? takeOverHookMade(record, sources).then(save) : save();
  }

  saveGraph(record: Model, except?: Model): Promise<void> {
    return saveGraph(record, except);
  }

  stub(record: Model, nextId: () => number): void {
    (this.makeStub ??= stubber(this.model))(record, nextId);
  }

  bulkWriter(samples: readonly Model[]): Promise<BulkWriter | undefined> {
    return openBulkWriter(samples);
  }

  storedAs(values: Values): Values {
    const record = this.build({ ...values });
    const names = [...Object.keys(values), ...(record.changed() || [])];
    const columns = names.filter((name) => Object.hasOwn(this.columns, name));
    return Object.fromEntries(columns.map((column) => [column, dataOf(record)[column] ?? null]));
  }

  find(values: Values, filled?: readonly string[]): Promise<Model | undefined> {
    return findRecord(this.model, values, filled);
  }
}
