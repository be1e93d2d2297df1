// What putting a copy back needs to know of its tables, sequences, views and routines.
import type { Effects, ProgramEffects, TableEffects } from '../../restore/written-tables';
import type { AdminConnection } from '../../drivers/admin-connection';

/** Objects made after `initdb` have ids from here on. */
export const FIRST_USER_OID = 16384;
export const USER_SCHEMAS = `SELECT oid FROM pg_namespace
  WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`;
export const USER_RELATIONS = `SELECT oid FROM pg_class WHERE relnamespace IN (${USER_SCHEMAS})`;

/** Its `id` is its quoted name, with the schema. */
export interface Relation extends TableEffects {
  /** A table, a partitioned one, a materialized view or a sequence. */
  kind: 'r' | 'p' | 'm' | 'S';
  isReadable: boolean;
  /** Whether its policies hide rows from its owner too. */
  isForced: boolean;
  /** Whether sessions hold values of the sequence in advance. */
  isCached: boolean;
  /** Whether it is a sequence that our role may set. */
  isSettable: boolean;
  /** The quoted columns that an insert can give, and those that an update can. */
  columns: string;
  updatable: string[];
  /** The quoted primary key, if it can settle a conflict and all foreign keys refer to it. */
  key: string[];
  keyTypes: string[];
  /** The ids of the tables with a foreign key to it. */
  referrers: string[];
  /** Whether one of those keys is `NOT VALID`, so that an old row may refer to a new one. */
  mayAdopt: boolean;
  /** The clauses of `ALTER TABLE` that turn its triggers and rules off, and on again. */
  mute: string[];
  unmute: string[];
  /** Whether one of them acts even when a statement changes no row. */
  reactsToStatements: boolean;
  /** Of a materialized view: its query, then that of each view beneath it. Null for a foreign table. */
  queries: (string | null)[];
}

export interface Relations extends Effects {
  tables: Relation[];
  /** Whether our session can turn foreign keys off by acting as a replica, and wake nothing by it. */
  mayActAsReplica: boolean;
}

const ID = (oid: string): string =>
  `(SELECT format('%s.%I', relnamespace::regnamespace, relname) FROM pg_class WHERE oid = ${oid})`;
const COLUMNS = (condition: string, what = 'quote_ident(attname)'): string =>
  `ARRAY(SELECT ${what} FROM pg_attribute
     WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND ${condition} ORDER BY attnum)`;
const REFERRING = "FROM pg_constraint f WHERE contype = 'f' AND confrelid = c.oid";
const IN_KEY = `attnum IN (SELECT unnest(k.conkey) FROM pg_constraint k
  WHERE k.conrelid = c.oid AND k.contype = 'p' AND NOT k.condeferrable
    AND NOT EXISTS (SELECT ${REFERRING} AND f.conindid <> k.conindid))`;
const MAY_ACT_AS_REPLICA = `(current_setting('is_superuser')::bool
  AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgenabled = 'R')
  AND NOT EXISTS (SELECT FROM pg_rewrite WHERE ev_enabled = 'R'))`;
/** A replica wakes only those that are enabled `ALWAYS`. */
const REACTIONS = `FROM (
  SELECT 'TRIGGER', tgname, tgenabled, tgtype & 1 = 0 FROM pg_trigger
    WHERE tgrelid = c.oid AND NOT tgisinternal
  UNION ALL SELECT 'RULE', rulename, ev_enabled, true FROM pg_rewrite
    WHERE ev_class = c.oid AND ev_type <> '1'
  ) r (what, name, state, per_statement)
  WHERE (state = 'A' OR state = 'O' AND NOT ${MAY_ACT_AS_REPLICA})`;
const HAS_RULES = "EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid AND ev_type <> '1')";
const TRIGGERED = `(SELECT string_agg(proname, ' ') FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
  WHERE tgrelid = c.oid AND NOT tgisinternal)`;
const DEFAULTS = `(SELECT string_agg(pg_get_expr(adbin, adrelid), ' ') FROM pg_attrdef
  WHERE adrelid = c.oid)`;
/** A default that draws from one fixed sequence is told by `follows`. */
const OTHER_DEFAULTS = String.raw`regexp_replace(${DEFAULTS}, $$nextval\('[^']*'::regclass\)$$, '', 'g')`;
const QUERIES = `ARRAY(WITH RECURSIVE beneath (id) AS (
    SELECT c.oid WHERE c.relkind = 'm' UNION SELECT refobjid FROM beneath
    JOIN pg_rewrite r ON ev_class = id AND ev_type = '1'
    JOIN pg_depend ON classid = r.tableoid AND objid = r.oid AND refclassid = c.tableoid)
  SELECT rtrim(pg_get_viewdef(id), ';') FROM beneath JOIN pg_class v ON v.oid = id
  WHERE v.relkind IN ('v', 'm', 'f') ORDER BY id <> c.oid)`;

const TABLES = `SELECT ${ID('c.oid')} AS id, relname AS name, relkind AS kind,
  has_table_privilege(c.oid, 'SELECT') AND has_schema_privilege(relnamespace, 'USAGE')
    AND (pg_has_role(relowner, 'USAGE') OR NOT row_security_active(c.oid)) AS "isReadable",
  row_security_active(c.oid) AS "isForced",
  EXISTS (SELECT FROM pg_sequence WHERE seqrelid = c.oid AND seqcache > 1) AS "isCached",
  relkind = 'S' AND has_table_privilege(c.oid, 'UPDATE') AS "isSettable",
  array_to_string(${COLUMNS("attgenerated = ''")}, ', ') AS columns,
  ${COLUMNS("attgenerated = '' AND attidentity <> 'a'")} AS updatable,
  ${COLUMNS(IN_KEY)} AS key,
  ${COLUMNS(IN_KEY, 'format_type(atttypid, atttypmod)')} AS "keyTypes",
  ARRAY(SELECT DISTINCT ${ID('conrelid')} ${REFERRING}) AS referrers,
  ARRAY(SELECT DISTINCT ${ID('conrelid')} ${REFERRING}
    AND NOT (confupdtype IN ('a', 'r') AND confdeltype IN ('a', 'r'))) AS cascades,
  EXISTS (SELECT ${REFERRING} AND NOT convalidated) AS "mayAdopt",
  ARRAY(SELECT ${ID('other')} FROM (
    SELECT inhrelid FROM pg_inherits WHERE inhparent = c.oid
    UNION SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid
    UNION SELECT objid FROM pg_depend JOIN pg_sequence ON seqrelid = objid
      WHERE classid = 'pg_class'::regclass AND refclassid = classid AND refobjid = c.oid
    UNION SELECT refobjid FROM pg_attrdef a JOIN pg_depend ON objid = a.oid AND classid = a.tableoid
      JOIN pg_sequence ON seqrelid = refobjid WHERE adrelid = c.oid) others (other)) AS follows,
  CASE WHEN NOT ${HAS_RULES} THEN concat_ws(' ', ${TRIGGERED}, ${OTHER_DEFAULTS}) END AS runs,
  ARRAY(SELECT format('DISABLE %s %I', what, name) ${REACTIONS}) AS mute,
  ARRAY(SELECT format('ENABLE %s %s %I', CASE state WHEN 'A' THEN 'ALWAYS' END, what, name)
    ${REACTIONS}) AS unmute,
  EXISTS (SELECT ${REACTIONS} AND per_statement) AS "reactsToStatements", ${QUERIES} AS queries
  FROM pg_class c WHERE oid IN (${USER_RELATIONS}) AND relkind IN ('r', 'p', 'm', 'S') ORDER BY oid`;

/** Compiled code cannot be read. It is trusted if it is not volatile, or only makes up values. */
const PROGRAMS = `SELECT relname AS name, true AS "isView", CASE WHEN NOT ${HAS_RULES}
    THEN concat_ws(' ', pg_get_viewdef(c.oid), ${TRIGGERED}, ${DEFAULTS}) END AS source
  FROM pg_class c WHERE oid IN (${USER_RELATIONS}) AND relkind = 'v'
  UNION ALL SELECT proname, false, CASE WHEN lanname IN ('sql', 'plpgsql')
    THEN coalesce(nullif(prosrc, ''), substr(pg_get_functiondef(p.oid), 18)) END
  FROM pg_proc p JOIN pg_language l ON l.oid = prolang
  LEFT JOIN pg_depend d ON d.classid = p.tableoid AND objid = p.oid AND deptype = 'e'
  LEFT JOIN pg_extension e ON e.oid = refobjid
  WHERE p.oid >= ${FIRST_USER_OID} AND pronamespace IN (${USER_SCHEMAS}) AND CASE
    WHEN extname IS NULL AND lanname NOT IN ('c', 'internal') THEN true
    ELSE provolatile = 'v' AND coalesce(extname, '') NOT IN ('pgcrypto', 'uuid-ossp') END`;

/** What operators, casts, checks, policies, aggregates and domains call. */
const IMPLICIT = `SELECT proname FROM pg_depend JOIN pg_proc p ON p.oid = refobjid AND p.tableoid = refclassid
  WHERE p.oid >= ${FIRST_USER_OID} AND classid::regclass::text
    IN ('pg_operator', 'pg_cast', 'pg_constraint', 'pg_policy', 'pg_proc', 'pg_class')
  UNION SELECT typdefault FROM pg_type WHERE oid >= ${FIRST_USER_OID}`;

export async function readRelations(connection: AdminConnection): Promise<Relations> {
  const list = (select: string): string =>
    `(SELECT coalesce(json_agg(t), '[]') FROM (${select}) t)`;
  const [row] = await connection.query(
    `SELECT ${list(TABLES)} AS tables, ${list(PROGRAMS)} AS programs,
       (SELECT string_agg(word, ' ') FROM (${IMPLICIT}) t (word)) AS implicit,
       ${MAY_ACT_AS_REPLICA} AS replica`,
  );
  return {
    tables: JSON.parse(row.tables) as Relation[],
    programs: JSON.parse(row.programs) as ProgramEffects[],
    implicit: row.implicit ?? '',
    mayActAsReplica: row.replica === 't',
  };
}
