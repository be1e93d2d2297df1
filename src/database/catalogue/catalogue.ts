// What a database says of its own tables, in one form for all databases. It is plain JSON, so that
// it can be cached with the template.
import type { Grammar } from '../sql/grammar';

/** Runs one statement on the database that is being read. */
export type Query = <Row = Record<string, string>>(sql: string) => Promise<Row[]>;

export interface TableColumn {
  name: string;
  /** In SQL. A domain is given as its base type, and an enum as `enum('a','b')`. */
  type: string;
  nullable: boolean;
  /** An SQL expression. */
  default?: string;
  /** Set where the database supplies the value: by counting, from other columns, or in a trigger. */
  filledBy?: 'counter' | 'expression' | 'trigger';
  /** Set where an INSERT has to say `OVERRIDING SYSTEM VALUE` to give the counter's column a value. */
  alwaysCounted?: boolean;
  /** Set for MariaDB's JSON, which is text with a check. */
  isJsonText?: boolean;
  /** Set where the type is only a label, and any value is stored. */
  unenforced?: boolean;
  /** Set where text is compared without regard to case. */
  caseless?: boolean;
}

export interface UniqueIndex {
  name: string;
  /** With those that an expression such as `lower(email)` reads. */
  columns: string[];
  primary?: boolean;
  /** The condition of a partial index. */
  where?: string;
  /** Set where two nulls collide. */
  nullsCollide?: boolean;
  /** For each column of which only the start is indexed, how many characters. */
  prefixes?: Record<string, number>;
  /** The keys of the rows that were there when the catalogue was read, as text. */
  rows?: (string | null)[][];
}

export interface ForeignKey {
  name: string;
  columns: string[];
  parent: { schema?: string; table: string; columns: string[] };
  /** Set where a transaction may put off its check until it commits. */
  deferrable?: boolean;
}

export interface Check {
  name: string;
  /** The condition, without the word CHECK. */
  sql: string;
  /** For a domain's check, the column that `VALUE` stands for. */
  column?: string;
}

/** A table or a view. */
export interface Relation {
  schema?: string;
  name: string;
  /** Set where the name alone, with no schema, does not lead to it. */
  offPath?: boolean;
}

export interface View extends Relation {
  materialized?: boolean;
}

export interface Table extends Relation {
  columns: TableColumn[];
  uniqueIndexes: UniqueIndex[];
  foreignKeys: ForeignKey[];
  checks: Check[];
  hasInsertTrigger?: boolean;
  /** For a partition, the name of the table through which its rows are written. */
  partitionOf?: string;
  /** For a partition or a partitioned table, the condition that a row must meet to have a place. */
  partitionBounds?: string;
}

export interface Catalogue {
  /** How its expressions write their strings and names. */
  grammar: Grammar;
  /** Set where LIKE ignores case, whatever the column. */
  caselessLike?: boolean;
  /** The statement that puts off the checks of deferrable keys, in a transaction. */
  deferKeys?: string;
  tables: Table[];
  views: View[];
}

/** How one database spells a query of its rows. */
export interface Quoting {
  table(table: Table): string;
  column(name: string): string;
  asText(sql: string): string;
}

/** One database's way to its catalogue. */
export interface CatalogueReader {
  /** The tables, without their rows. */
  read(query: Query): Promise<Catalogue>;
  quote: Quoting;
  /** Moves each counter past the ids that rows were given, where the database does not. */
  advanceCounters?(query: Query): Promise<void>;
}

export const holdsJson = ({ type, isJsonText }: TableColumn): boolean =>
  isJsonText ?? /^jsonb?$/i.test(type);

export function emptyTable(name: string, schema?: string): Table {
  return { schema, name, columns: [], uniqueIndexes: [], foreignKeys: [], checks: [] };
}

/** The one with this very name, or else with this name in another case, as unquoted names go. */
export function findNamed<Named extends { name: string }>(
  all: readonly Named[],
  name: string,
): Named | undefined {
  const folded = name.toLowerCase();
  return (
    all.find((each) => each.name === name) ?? all.find((each) => each.name.toLowerCase() === folded)
  );
}

export function findTable({ tables }: Catalogue, name: string, schema?: string): Table | undefined {
  const near = tables.filter((table) => (schema ? table.schema === schema : !table.offPath));
  return findNamed(near, name);
}
