// The part of an adapter that reads and tries records. The matchers, declarative setup, the failure
// lines and the profiler know an ORM through this alone.

type Values = Record<string, unknown>;

/** One thing that a row has to meet. */
export interface Filter {
  /** Attributes, each with `null` or a value that the database can compare. */
  where?: Values;
  /** A condition in the ORM's own form. */
  condition?: unknown;
  /** For what the database cannot compare. `find` and `count` leave it to their caller. */
  test?(row: object): boolean;
}

export interface Search {
  limit?: number;
  /** The order is that of the primary key, and with this its reverse. */
  isNewestFirst?: boolean;
  /** Also the rows that are soft-deleted, or outside the model's scope. */
  withHidden?: boolean;
}

/** Why a record is refused. `attribute` may also be the name of a validator or of a check. */
export interface Objection {
  attribute: string | undefined;
  message: string;
}

/** The parts of a statement about the model's table. */
export interface SqlWriter {
  readonly table: string;
  name(identifier: string): string;
  /** Call it in the order in which the values stand in the statement. */
  value(attribute: string, value: unknown): string;
}

/** An entry of a `where` that is in the ORM's own form. */
export interface OwnEntry {
  condition: unknown;
  /** The attribute that it is about, if it is about one. */
  attribute?: string;
}

export interface ModelRecords {
  /** With `table`, the same text in every process, and for every model of that table. */
  readonly database: string;
  readonly table: string;

  /** The model's rows as they are stored: no default scope and no hook of the application hides any. */
  find(filters: readonly Filter[], search: Search): Promise<object[]>;
  count(filters: readonly Filter[]): Promise<number>;
  /** The row with this key, even if it is soft-deleted. `withHooks` reads it as the application would. */
  reload(key: Values, withHooks?: boolean): Promise<object | undefined>;
  /** For what only SQL can ask. */
  select(write: (sql: SqlWriter) => string): Promise<Values[]>;
  /** The attributes of a parent's foreign key, each with the one that it points at. */
  keysOf(parent: string): readonly (readonly [own: string, theirs: string])[];
  /** The rows that have one of `records` at an association, or with `null`, nothing there. */
  related(association: string, records: readonly object[] | null): Promise<Filter>;
  /** Whether a `where` that is no plain object is a condition of the ORM's. */
  isCondition(where: unknown): boolean;
  /** `nested` reads a `where` inside the entry. */
  ownEntry(
    key: string | symbol,
    value: unknown,
    nested: (where: unknown) => Promise<Filter[]>,
  ): Promise<OwnEntry | undefined>;
  /** Whether the ORM keeps lists or objects in an attribute whose column does not show it. */
  holdsData?(attribute: string): boolean;
  /** Missing where the model has no soft delete. */
  isSoftDeleted?(row: object): boolean;
  /** For plain rows: a record of an object that can only be a row which the application has read. */
  recognise?(row: Values): object | undefined;

  /** An attribute's value as the application sees it, after any getter. */
  read(record: object, attribute: string): unknown;
  /** Sets a stored value, past any setter. An attached parent with another key is let go. */
  put(record: object, attribute: string, value: unknown): void;
  /** Saves the record alone, with no advice in its error. */
  save(record: object, without: 'validators' | 'hooks'): Promise<unknown>;
  /** Deletes for good. */
  remove(record: object, without?: 'hooks'): Promise<unknown>;
  /** Runs the validators, which may change the record. Missing where the ORM has none. */
  validate?(record: object): Promise<Objection[]>;
  /** The names of the validators that are about the whole record. */
  readonly validators?: readonly string[];
  /** What the ORM itself makes of a failed save. */
  objectionsIn?(error: unknown): Objection[] | undefined;
  /** Each unique index as the table has it now. */
  uniqueKeys(): Promise<{ index: string; attributes: string[] }[]>;
  /** The words that the model has for a value that is taken. */
  duplicateMessage?(attribute: string): string | undefined;

  /** An empty record of the same model and in the same state, for `copyInto` to fill. */
  blankLike(record: object): object;
  /** Gives `blank` the state of `record`, without a query. Default: each own property is copied. */
  copyInto?(blank: object, record: object, copy: (value: unknown) => unknown): void;
}
