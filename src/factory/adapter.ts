import type { ModelRecords } from './model-records';

/** What a factory makes records of: a class, `Object`, or what an ORM has for a kind of row. */
export interface Model {
  readonly name: string;
}
export type Values = Record<string, unknown>;

/** An association of a model. */
export interface ModelAssociation {
  name: string;
  /** `parent` is belongs-to, `child` has-one, and `children` has-many or belongs-to-many. */
  kind: 'parent' | 'child' | 'children';
  target: Model;
  /** The column that points: the owner's for a parent, else the child's or the join row's. */
  foreignKey: string;
  /** The column that `foreignKey` points at. */
  referencedKey: string;
  /** Values that go with the foreign key, such as the type column of a polymorphic association. */
  scope: Values;
  /** For belongs-to-many, the join model's two associations: to the owner and to the target. */
  through?: { model: Model; name: string; toOwner: ModelAssociation; toTarget: ModelAssociation };
}

/** A record that waits to be inserted, with the parents whose keys it takes. */
export interface PendingRow {
  record: object;
  parents: readonly (readonly [ModelAssociation, object])[];
}

/** Inserts many records with few statements, to the same effect as saving them one by one. */
export interface BulkWriter {
  /** Takes a row, unless someone could tell it from one that was saved at once. */
  add(row: PendingRow): boolean | Promise<boolean>;
  /** Inserts the rows taken. If one fails, it is returned; those before it stay, and no others. */
  flush(): Promise<{ row: PendingRow; error: unknown } | undefined>;
}

/** A foreign key of several columns, on which a record and its parent have to agree. */
export interface SharedKey {
  target: Model;
  /** The column by which an association leads to the parent. With none, a parent is made apart. */
  by?: { foreignKey: string; referencedKey: string };
  /** The other columns, each with the parent's. */
  pairs: readonly (readonly [own: string, theirs: string])[];
  /** Whether the parent would leave one of its own null, so that the values have to go to it. */
  follows: boolean;
}

/** Stands, among a record's values, for one that it will have but that is not known yet. */
export const PENDING: unique symbol = Symbol.for('factory-jest.some-value');

/** What a record needs beyond the attributes that it was given. */
export interface Derivation {
  /** Each as a factory would write it. */
  attributes: Values;
  /**
   * The parent of an `association()` at a column that no belongs-to declares. By the column's name,
   * or by the `association()` itself where a polymorphic key has several.
   */
  parents?: ReadonlyMap<unknown, ModelAssociation>;
  sharedKeys?: readonly SharedKey[];
  /** The changes after which the settled values meet the constraints that span columns or rows. */
  adjust?(values: Values, willSave: boolean, read?: ReadonlySet<string>): Values;
}

/** A parent that was made together with its child. */
export interface NewParent {
  foreignKey: string;
  target: Model;
  /** Whether its factory has run an `afterCreate` hook. */
  hasHook: boolean;
}

/** Where the values of a record came from. */
export interface Sources {
  factory: string;
  /** False for a factory that is derived as a whole. */
  written: boolean;
  derives: boolean;
  derived: Values;
  /** The attributes that a factory or the caller set, and those of them that are `association()`. */
  set: string[];
  associations: string[];
  newParents: readonly NewParent[];
}

/** What factories need of one model as it is now. A changed model gets a new adapter. */
export interface ModelAdapter {
  readonly model: Model;
  readonly name: string;
  /** Every key that can be assigned, or `undefined` when any can. */
  readonly keys: ReadonlySet<string> | undefined;
  readonly associations: ReadonlyMap<string, ModelAssociation>;
  /** The id and timestamps, which no request body carries. */
  readonly generated: ReadonlySet<string>;
  /** The columns that list each enum value. */
  readonly enumValues: ReadonlyMap<string, readonly { column: string; value: unknown }[]>;
  readonly primaryKey: readonly string[];
  /** Missing for a class that has no rows. */
  readonly records?: ModelRecords;
  /** Where models share a table, the columns that tell this one's rows: a value each, or a list. */
  readonly subtype: Values;
  /** Every parent that a record can point at, with or without an association. */
  readonly parents: readonly ModelAssociation[];
  /** The parent that a column points at, whichever side declares it. */
  parentAt(column: string): ModelAssociation | undefined;
  defaultOf(column: string): unknown;
  /** The attributes of the traits that the model brings, which any other of that name hides. */
  readonly traits: ReadonlyMap<string, Values>;
  /** What is required, has no default and is not among `provided`. */
  derive(provided: ReadonlySet<string>): Derivation;
  /** The error for a save that failed: with advice, or one that names derivation if that was at fault. */
  explainRefusal?(error: unknown, sources: Sources): unknown;
  /** Whether records of `model` are records of this one. */
  includes(model: unknown): boolean;
  /** Whether they can be: also those of another model on its table, unless their types differ. */
  mayHold(model: unknown): boolean;
  build(values: Values): object;
  assign(record: object, values: Values): void;
  /** The stored value of a column, before any getter. */
  get(record: object, column: string): unknown;
  /** Attaches associated records. Hidden ones can be read but are not serialised or saved. */
  attach(record: object, name: string, value: unknown, hidden: boolean): void;
  /** Lets a model read and serialise children that its save must leave alone. */
  show(record: object, name: string, value: unknown): void;
  /** What stands at an association's key, however a hook has put it in the place of `earlier`. */
  attached(record: object, name: string, earlier?: unknown): unknown;
  /** Calls `onRead` when one of these keys is read. Returns what ends that. */
  watchReads?(record: object, names: readonly string[], onRead: () => void): () => void;
  stateOf(record: object): 'new' | 'saved' | 'stub';
  /** Saves this record alone. */
  save(record: object, sources?: Sources): unknown;
  /** Saves the record, and every unsaved record attached to it but for `except`. */
  saveGraph(record: object, except?: object): unknown;
  /** Makes the record look saved, and cuts it off from the database. */
  stub(record: object, nextId: () => number): void;
  /** The columns that these values come to, as setters store them. */
  storedAs?(values: Values): Values;
  /**
   * For plain rows: the row that a plain object stands for, as it has the whole primary key.
   * Nothing at once if it lacks that. Rejects if its other values differ from the row's.
   */
  rowLike?(values: Values): Promise<object | undefined> | undefined;
  /** For a table with no key: a row that has all of the record's values. Nothing at once for another. */
  rowWithValuesOf?(record: object): Promise<object | undefined> | undefined;
  /** The first row that holds these stored values, and some value in each of the `filled` columns. */
  find?(values: Values, filled?: readonly string[]): Promise<object | undefined>;
  /** A writer for more records like these, just saved. None if batching them could be noticed. */
  bulkWriter?(samples: readonly object[]): Promise<BulkWriter | undefined>;
}

/** The model that has a table's rows. */
export interface Covering {
  model: Model;
  attributeOf(column: string): string | undefined;
}

/** An ORM, as factories see it. A subject is whatever a user may pass for one of its models. */
export interface Orm {
  readonly name: string;
  /** The name of a subject's model, if it is this ORM's. This is asked before there is any database. */
  nameOf(subject: object): string | undefined;
  /** The model that a subject of this ORM's stands for now: `preferred`, if that is one of several. */
  modelFor(subject: object, preferred?: Model): Model;
  adapterOf(model: Model): ModelAdapter | undefined;
  /** The model with this name, ignoring case and underscores. */
  findModel(name: string): Model | undefined;
  /** Set where its names rank with those of other such ORMs: one that two have goes to neither. */
  readonly hasEquals?: boolean;
  /** `table` is one of a catalogue's. */
  covering?(table: object): Covering | undefined;
  /** Every model that has just this name, the newest first. */
  modelsNamed?(name: string): readonly Model[];
  /** Reports each instance of its models that comes into being, until the result is called. */
  watchRecords?(listener: (record: object) => void): () => void;
  /** Whether an error of its own says that the database could not be asked. */
  isOutage?(error: unknown): boolean;
  modelNames(): string[];
  /** Why there are no models at all, and the fix. */
  whyNoModels(): string;
  /** Adds what the database said to the error's stack. */
  explain(error: unknown): void;
}
