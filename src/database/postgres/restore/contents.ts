// Reads what tables and sequences hold, rows that a policy hides included.
import type { AdminConnection } from '../../drivers/admin-connection';
import { quoteList } from '../syntax';
import { USER_RELATIONS, type Relation } from './relations';

/** Values must survive their text, and a policy must fail a query rather than filter it. */
export const SNAPSHOT_SETTINGS = {
  row_security: 'off',
  extra_float_digits: '3',
  DateStyle: 'ISO',
  IntervalStyle: 'postgres',
  xmloption: 'content',
  jit: 'off',
  stats_fetch_consistency: 'none',
  lock_timeout: '3s',
  synchronous_commit: 'off',
  default_transaction_read_only: 'off',
  default_transaction_isolation: 'read committed',
};

/** The text of rows, by the text of their keys. */
export type Rows = Map<string, string>;

/**
 * What one relation holds. Two snapshots share the object where it is the same. A table with
 * neither `rows` nor `earlier` is as in the snapshot's base, where its rows are read when needed.
 */
export interface Contents {
  count: number;
  /** All the rows, in their order. */
  rows?: Rows;
  /** Of a large table: earlier contents, and the rows that differ from those. Null if one is gone. */
  earlier?: { contents: Contents; changes: Map<string, string | null> };
  /** Of a sequence: its `last_value` and `is_called`, as a row. */
  position?: string;
  /** Of a materialized view. */
  isUnpopulated?: boolean;
  digest?: string;
}

/** A moment in the life of the copy. Rows that were written later have a younger `xmin`. */
export interface Mark {
  xid?: string;
  /** Changes when a name passes to another table. */
  identities?: string;
}

/** Up to so many rows, a table is written back whole, which keeps its order in an unsorted query. */
export const SMALL = 500;
/** So few tables are quicker dealt with one by one than sifted first. */
export const FEW = 12;

export const CURRENT_XID = '(txid_current() & 4294967295)';
export const OTHER_SESSIONS = `pg_stat_get_activity(NULL) WHERE pid <> pg_backend_pid()
  AND datid = (SELECT oid FROM pg_database WHERE datname = current_database())
  AND backend_type = 'client backend'`;

/** The mark comes before each transaction that is still writing, such as a test's that is to commit. */
export async function readMark(connection: AdminConnection): Promise<Mark> {
  const [mark] = await connection.query(
    `SELECT md5(string_agg(oid || ' ' || relnamespace || relname, ',' ORDER BY oid)) AS identities,
       coalesce((SELECT backend_xid::text::int8 - 1 FROM ${OTHER_SESSIONS} AND backend_xid IS NOT NULL
         ORDER BY age(backend_xid) DESC LIMIT 1), ${CURRENT_XID}) AS xid
     FROM pg_class WHERE oid IN (${USER_RELATIONS})`,
  );
  return { identities: mark.identities, xid: mark.xid };
}

/** The condition that a row was written since. A very old row may pass for new, but never the reverse. */
export const isNewSince = ({ xid }: Mark): string =>
  xid ? `(age(xmin) < (SELECT age('${xid}'::xid)))` : 'true';

/** A script is one transaction, so no other session ever sees the policies lifted. */
export function pastPolicies(tables: Relation[], statements: string[]): string {
  const forced = tables.filter(({ isForced }) => isForced);
  const alter = (how: string): string[] =>
    forced.map(({ id }) => `ALTER TABLE ${id} ${how} ROW LEVEL SECURITY`);
  return [...alter('NO FORCE'), ...statements, ...alter('FORCE')].join(';');
}

/** One row for each relation, in one round trip. */
export async function selectFromEach(
  connection: AdminConnection,
  relations: Relation[],
  columnsOf: (relation: Relation) => string,
  condition = 'true',
): Promise<Record<string, string>[]> {
  if (relations.length === 0) return [];
  const selects = relations.map(
    (each) => `SELECT ${columnsOf(each)} FROM ONLY ${each.id} t WHERE ${condition}`,
  );
  return connection.query(pastPolicies(relations, selects));
}

export interface Census extends Contents {
  /** How many of the rows were there at the mark, and have not been touched. */
  old: number;
}

/** A table that was never written has no pages, and nor has a view that is not populated. */
async function censusOfPageless(
  connection: AdminConnection,
  relations: Relation[],
): Promise<Map<string, Census>> {
  const ids = relations.filter(({ kind }) => kind !== 'S').map(({ id }) => id);
  if (ids.length <= FEW && !relations.some(({ kind }) => kind === 'm')) return new Map();
  const rows = await connection.query(
    `SELECT id, relispopulated FROM unnest(${quoteList(ids)}) id JOIN pg_class ON oid = id::regclass
     WHERE pg_relation_size(id::regclass) = 0`,
  );
  return new Map(
    rows.map(({ id, relispopulated }) => [
      id,
      { count: 0, old: 0, isUnpopulated: relispopulated === 'f' || undefined },
    ]),
  );
}

/** By id. */
export async function readCensus(
  connection: AdminConnection,
  relations: Relation[],
  mark: Mark,
): Promise<Map<string, Census>> {
  const census = await censusOfPageless(connection, relations);
  const others = relations.filter(({ id }) => !census.has(id));
  const rows = await selectFromEach(connection, others, ({ kind }) =>
    kind === 'S'
      ? '0 AS count, 0 AS added, (last_value, is_called)::text AS position'
      : `count(*), count(*) FILTER (WHERE ${isNewSince(mark)}) AS added`,
  );
  rows.forEach(({ count, added, position }, at) =>
    census.set(others[at].id, { count: +count, old: +count - +added, position }),
  );
  return census;
}

export const isUnchanged = (now: Census, noted: Contents): boolean =>
  now.old === now.count &&
  now.count === noted.count &&
  now.position === noted.position &&
  now.isUnpopulated === noted.isUnpopulated;
