// The script that gives tables their noted rows again, without firing triggers. It is right with
// foreign keys at work throughout, since only a superuser may turn them off.
import type { Base } from './bases';
import { CURRENT_XID, isNewSince, pastPolicies, SMALL } from './contents';
import type { Contents, Mark, Rows } from './contents';
import { SESSIONS_AT_WORK } from './end-work';
import type { Relation } from './relations';
import { hasKeyIn } from './rows';
import { quoteList } from '../syntax';

export interface Repair {
  relation: Relation;
  goal: Contents;
  /** Whether the noted rows are all there and untouched, so that only later ones have to go. */
  hasOnlyGrown?: boolean;
  /** If given, the rows with other keys are right. */
  keys?: string[];
  /** The noted rows, or those with the `keys`. */
  rows?: Rows;
}

interface Options {
  mark: Mark;
  keepsIds: boolean;
  /** If so, the tables are emptied and filled. */
  empties?: boolean;
  /** If so, the script fails unless no session is at work and the tables have only grown. */
  isUnsure?: boolean;
}

export const needsRows = ({ goal, hasOnlyGrown }: Repair): boolean =>
  goal.count > 0 && !hasOnlyGrown;

/** Whether a table can be mended without setting a cascade off into tables that are right. */
export const mendsAlone = (repair: Repair): boolean => {
  const { referrers, key, mayAdopt } = repair.relation;
  return !mayAdopt && (!needsRows(repair) || referrers.length === 0 || key.length > 0);
};

/** The tables and all that refer to them, however indirectly: deleting rows cascades to those. */
export function entangled(repairs: Repair[], byId: Map<string, Relation>): Set<string> {
  const ids = new Set(repairs.map(({ relation }) => relation.id));
  for (const id of ids) {
    const { referrers = [], follows = [] } = byId.get(id) ?? {};
    for (const other of [...referrers, ...follows]) ids.add(other);
  }
  return ids;
}

/** A suite's own reset has the same rows put back after each test. */
const quoted = new WeakMap<Rows, string>();

function notedRows({ relation, rows }: Repair): string {
  if (!quoted.has(rows!)) quoted.set(rows!, quoteList(rows!.values()));
  return `unnest(${quoted.get(rows!)}::${relation.id}[]) n`;
}

const insertFrom = ({ id, columns }: Relation, source: string): string =>
  `INSERT INTO ${id} (${columns}) OVERRIDING SYSTEM VALUE SELECT ${columns} FROM ${source}`;

/** The parts of a `WITH` that mend one table. */
function mend(repair: Repair, at: number, mark: Mark): string[] {
  const { relation, goal, keys } = repair;
  const { id, key, updatable, referrers } = relation;
  const remove = (condition: string): string =>
    `gone${at} AS (DELETE FROM ONLY ${id} t WHERE ${condition} RETURNING 1)`;
  if (!needsRows(repair)) return [remove(goal.count > 0 ? isNewSince(mark) : 'true')];

  // Counting what went makes it go first, out of the way of unique values that come back.
  const after = `WHERE (SELECT count(*) FROM gone${at}) >= 0`;
  if (key.length === 0 || (referrers.length === 0 && goal.count <= SMALL)) {
    return [
      remove('true'),
      `back${at} AS (${insertFrom(relation, `${notedRows(repair)} ${after}`)})`,
    ];
  }
  const sameKey = key.map((column) => `t.${column} = n.${column}`).join(' AND ');
  const differs = `AND NOT EXISTS (SELECT FROM ONLY ${id} t
    WHERE ${sameKey} AND ROW(t.*)::text = ROW(n.*)::text)`;
  const assignments = updatable.map((column) => `${column} = excluded.${column}`).join();
  return [
    `noted${at} AS (SELECT * FROM ${notedRows(repair)})`,
    remove(`${keys ? `${hasKeyIn(relation, keys)} AND` : ''}
      NOT EXISTS (SELECT FROM noted${at} n WHERE ${sameKey})`),
    `back${at} AS (${insertFrom(relation, `noted${at} n ${after} ${goal.count > SMALL ? differs : ''}`)}
       ON CONFLICT (${key.join()}) DO ${assignments ? `UPDATE SET ${assignments}` : 'NOTHING'})`,
  ];
}

/** Foreign keys are checked when a statement ends, so within one neither order nor cycles matter. */
const asOneStatement = (parts: string[]): string[] =>
  parts.length > 0 ? [`WITH ${parts.join()} SELECT WHERE false`] : [];

function emptyAndFill(repairs: Repair[]): string[] {
  const named = (sql: string, at: number): string => `step${at} AS (${sql})`;
  const deletes = repairs.map(({ relation }) => `DELETE FROM ONLY ${relation.id}`);
  const inserts = repairs
    .filter(needsRows)
    .map((each) => insertFrom(each.relation, notedRows(each)));
  return [...asOneStatement(deletes.map(named)), ...asOneStatement(inserts.map(named))];
}

/** An expression that sets the sequences. `pg_sequence_last_value` is null for one that is not called. */
function setSequences(repairs: Repair[], keepsIds: boolean): string {
  const ids = quoteList(repairs.map(({ relation }) => relation.id));
  const positions = repairs.map(({ goal }) => goal.position!.slice(1, -1).split(','));
  const [values, called] = [0, 1].map((at) => quoteList(positions.map((pair) => pair[at])));
  const isRight = `pg_sequence_last_value(id) ${keepsIds ? '>= value' : '= value AND called'}`;
  return `(SELECT count(setval(id, value, called)) FROM unnest(${ids}::regclass[], ${values}::int8[],
    ${called}::bool[]) AS noted (id, value, called) WHERE (${isRight}) IS NOT TRUE)`;
}

/** A statement that fails, and the script with it, unless there are so many rows. */
const expectCount = (count: number, source: string): string =>
  `SELECT 1 / (count(*) = ${count})::int AS expected FROM ${source}`;

/** The script's last row has the new `xid`. */
export function rewriteScript(
  repairs: Repair[],
  { byId, relations: { mayActAsReplica } }: Pick<Base, 'byId' | 'relations'>,
  { mark, keepsIds, empties, isUnsure }: Options,
): string {
  const tables = repairs.filter(({ relation }) => relation.kind !== 'S');
  const relations = tables.map(({ relation }) => relation);
  // A cascade that finds no row is still a statement.
  const bystanders = relations
    .flatMap(({ cascades }) => cascades.flatMap((id) => byId.get(id) ?? []))
    .filter(({ reactsToStatements }) => reactsToStatements);
  const alter = (change: 'mute' | 'unmute'): string[] =>
    [...new Set([...relations, ...bystanders])].flatMap((table) =>
      table[change].length > 0 ? `ALTER TABLE ONLY ${table.id} ${table[change].join()}` : [],
    );
  const sequences = repairs.filter(({ relation }) => relation.kind === 'S');
  const checks = tables
    .filter(({ goal }) => isUnsure && goal.count > 0)
    .map(({ relation: { id }, goal }) =>
      expectCount(goal.count, `ONLY ${id} WHERE NOT ${isNewSince(mark)}`),
    );
  const script = pastPolicies(relations, [
    ...checks,
    'SET CONSTRAINTS ALL IMMEDIATE',
    // Each deleted row is otherwise looked for in every table that refers to its own.
    ...(mayActAsReplica ? ['SET LOCAL session_replication_role = replica'] : []),
    ...alter('mute'),
    ...(empties
      ? emptyAndFill(tables)
      : asOneStatement(tables.flatMap((repair, at) => mend(repair, at, mark)))),
    ...alter('unmute'),
    `SELECT ${CURRENT_XID} AS xid, ${setSequences(sequences, keepsIds)}`,
  ]);
  return isUnsure ? `${expectCount(0, SESSIONS_AT_WORK)}; ${script}` : script;
}
