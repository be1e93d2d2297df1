// All that an ORM with plain rows says of one of its models. The rest of this folder does the rest.
import type { Catalogue, Table } from '../../database/catalogue/catalogue';
import type { Dialect } from '../../database/dialect';
import type { Model, Values } from '../../factory/adapter';
import type { Objection } from '../../factory/model-records';

/** A key of a record that a column holds. */
export interface Field {
  name: string;
  column: string;
  /** Set where the ORM supplies a value that it is not given, such as an id or a time. */
  isFilled?: boolean;
  /** Set where the ORM demands a value, whatever the column allows or supplies. */
  isRequired?: boolean;
  /** The ORM's own default, where that is a constant. */
  default?: unknown;
  /** Set where a record has no such property, as for a relation's key that is not declared. */
  isHidden?: boolean;
  /** Set where the ORM keeps a list or an object in a column of text or bytes. */
  holdsData?: boolean;
  /** The type in SQL to derive values for, where the column stores them as another. */
  derivedAs?: string;
  /** The ORM's values for an enum, by what the column stores. */
  choices?: ReadonlyMap<string, unknown>;
  /**
   * Gives the ORM's value for a derived one, which is a string, number, boolean, `Date`, `Buffer`,
   * array or plain object.
   */
  convert?(derived: unknown): unknown;
  /** Gives what a statement of our own binds for one of the ORM's values. */
  toColumn?(value: unknown): unknown;
}

/** How to read and write a key that is no plain property of a record. */
export interface Place {
  get(record: object): unknown;
  set(record: object, value: unknown): void;
}

/** Sets a property that comparing, spreading and serialising leave out. */
export function hide(record: object, name: string, value: unknown): void {
  const descriptor = { value, enumerable: false, writable: true, configurable: true };
  Object.defineProperty(record, name, descriptor);
}

/** Fields that point, each with the field that it points at. */
export type KeyPairs = readonly (readonly [pointing: string, pointedAt: string])[];

/** A relation that the ORM declares. A foreign key that has none gets one without being listed. */
export interface Relation {
  name: string;
  kind: 'parent' | 'child' | 'children';
  target: RowModel;
  /** For a parent the own fields point, for a child its fields, and with `through` the join row's. */
  keys: KeyPairs;
  /** For many-to-many: the join rows' model, which may be a table's, and its keys to the target. */
  through?: { model: RowModel; keys: KeyPairs };
}

/** Which rows to read. A model's rows are those of its own subtype that are not soft-deleted. */
export interface RowFilter {
  /** Fields with a value each, to compare for equality: `null`, or no array, object or JSON. */
  where: Values;
  /** Fields that must not be null. */
  filled?: readonly string[];
  /** A condition in the ORM's own form. */
  condition?: unknown;
  withDeleted?: boolean;
}

export interface RowSearch extends RowFilter {
  limit?: number;
  /** The order is that of the primary key, and with this its reverse. */
  isNewestFirst?: boolean;
}

/** Sends statements as the application would, so that they are undone. */
export interface Sender {
  /** What stands for a bound value. The first has position 1. */
  placeholder(position: number): string;
  query(sql: string, values?: unknown[]): Promise<{ rows: Values[]; lastId?: unknown }>;
  /** The TypeScript type in which it gives a type of SQL, where that is not the driver's. */
  readsAs?(sqlType: string): string | undefined;
  /** Has what `work` sends go into one transaction, which starts with the statement if there is one. */
  inTransaction<Result>(first: string | undefined, work: () => Promise<Result>): Promise<Result>;
}

export interface SendingOrm {
  /**
   * For an ORM that rolls tests back: what sends the statements of the tables beside its own. Their
   * rows then need no commit, which `database: 'configured'` does not allow.
   */
  senderTo?(catalogue: Catalogue): Sender | undefined;
}

/** The database that a model's table is in. */
export interface RowDatabase extends Sender {
  /** As it is configured. */
  readonly name: string;
  readonly dialect: Dialect;
  /** The package that the project reaches it with. */
  readonly driver: string;
  readonly catalogue: Catalogue;
}

/** An ORM makes a new one whenever the model or the catalogue has changed. */
export interface RowModel extends Model {
  /** Other names by which its factory is found. */
  readonly aliases?: readonly string[];
  /** Set where keys are spelt as the columns are, and so implied relations too. Default: camel case. */
  readonly keepsNames?: boolean;
  /** Set where it is only a table, and no ORM's. */
  readonly isPlainTable?: boolean;
  readonly database: RowDatabase;
  readonly table: Table;
  readonly fields: readonly Field[];
  /** For such fields and relations, and for any other key that a factory may set. */
  readonly places?: ReadonlyMap<string, Place>;
  /** The fields that the ORM tells rows apart by. Default: the table's primary key. */
  readonly primaryKey?: readonly string[];
  /** Where models share a table, the fields that tell this one's rows: a value each, or a list. */
  readonly subtype?: Values;
  /** Read once, when all of the ORM's models exist. */
  relations(): readonly Relation[];
  /** Whether records of another model are records of this one too. */
  includes?(other: RowModel): boolean;
  /** Makes an empty record. Default: a plain object. */
  blank?(): object;
  /** The field that is set in a soft-deleted row. */
  readonly deletedAt?: string;
  /** Runs the ORM's validators. With none, the database's refusal is the validation. */
  validate?(record: object): Promise<Objection[]>;
  /**
   * Whether a matcher's `where` is a condition in the ORM's own form. Of a plain object each entry
   * is asked about alone, as `{ title: { contains: 'a' } }`, and one that is not is compared for equality.
   */
  isCondition?(where: unknown): boolean;

  /**
   * Inserts one row, and gives it as the ORM would. That is copied into `record`, unless it is
   * `record`. `values` has the fields that are set, with the keys of the parents.
   */
  insert(values: Values, record: object): Promise<object>;
  /**
   * Inserts all of the rows or none, and gives them in order. They set the same fields. It is left
   * out where the application's code could tell that from single inserts.
   */
  insertMany?(rows: readonly Values[], records: readonly object[]): Promise<object[]>;
  find(search: RowSearch): Promise<object[]>;
  count(filter: RowFilter): Promise<number>;
  update(where: Values, values: Values): Promise<unknown>;
  /** Deletes for good. */
  remove(where: Values): Promise<unknown>;
}
