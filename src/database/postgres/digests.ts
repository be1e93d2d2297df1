import type { AdminConnection } from '../connection/admin-connection';

const USER_SCHEMA = `n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'`;
/** Objects made after `initdb` have ids from here on. */
const FIRST_USER_OID = 16384;

const LASTING = `(SELECT c.oid FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE ${USER_SCHEMA})`;
const IN_USER_SCHEMA = `IN (SELECT n.oid FROM pg_namespace n WHERE ${USER_SCHEMA})`;

// Only columns that DDL changes: TRUNCATE, VACUUM and ANALYZE write to the catalogs too.
const DEFINITIONS = [
  `(oid, nspname) FROM pg_namespace n WHERE ${USER_SCHEMA}`,
  `(oid, relname, relnamespace, relkind, reloptions, relrowsecurity, relforcerowsecurity, relacl,
    relpersistence, relispartition, CASE relkind WHEN 'm' THEN relfilenode END)
    FROM pg_class WHERE oid IN ${LASTING}`,
  `(attrelid, attnum, attname, atttypid, atttypmod, attnotnull, attidentity, attcollation)
    FROM pg_attribute WHERE attrelid IN ${LASTING} AND attnum > 0`,
  `(oid) FROM pg_attrdef WHERE adrelid IN ${LASTING}`,
  `(oid, conname, convalidated, condeferrable, condeferred) FROM pg_constraint
    WHERE connamespace ${IN_USER_SCHEMA}`,
  `(t.*) FROM pg_trigger t WHERE tgrelid IN ${LASTING}`,
  `(oid, md5(ev_action::text)) FROM pg_rewrite WHERE ev_class IN ${LASTING}`,
  `(p.*) FROM pg_proc p WHERE oid >= ${FIRST_USER_OID} AND pronamespace ${IN_USER_SCHEMA}`,
  `(oid, typname) FROM pg_type WHERE typnamespace ${IN_USER_SCHEMA}`,
  `(s.*) FROM pg_sequence s WHERE seqrelid IN ${LASTING}`,
  `(e.*) FROM pg_enum e`,
  `(p.*) FROM pg_policy p`,
  `(extname, extversion) FROM pg_extension`,
];

/** Changes with the schema, and is the same in a clone. */
export async function schemaDigest(connection: AdminConnection): Promise<string> {
  const lines = DEFINITIONS.map((source) => `SELECT ROW${source.replace(' FROM', '::text FROM')}`);
  const [{ digest }] = await connection.query(
    `SELECT md5(coalesce(string_agg(line, '' ORDER BY line COLLATE "C"), '')) AS digest
     FROM (${lines.join(' UNION ALL ')}) AS lines (line)`,
  );
  return digest;
}

/** The quoted names of the tables (`r`) or sequences (`S`) that belong to no extension. */
export async function relations(connection: AdminConnection, kind: 'r' | 'S'): Promise<string[]> {
  const rows = await connection.query(
    `SELECT format('%I.%I', n.nspname, c.relname) AS name
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE c.relkind = $1 AND ${USER_SCHEMA} AND has_table_privilege(c.oid, 'SELECT')
       AND NOT EXISTS (SELECT FROM pg_depend d
         WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e')
     ORDER BY 1`,
    [kind],
  );
  return rows.map(({ name }) => name);
}

/** One value for each relation, in one statement. */
export async function valueOfEach(
  connection: AdminConnection,
  names: string[],
  value: string,
): Promise<Map<string, string>> {
  if (names.length === 0) return new Map();
  const selects = names.map(
    (name, at) => `SELECT ${at} AS at, ${value} AS value FROM ONLY ${name} t`,
  );
  const rows = await connection.query(selects.join(' UNION ALL '));
  return new Map(rows.map(({ at, value }) => [names[Number(at)], value]));
}

/** For `valueOfEach`: changes with a table's rows, whatever their order. */
export const ROWS_DIGEST = `count(*) || ':' ||
  coalesce(sum(('x' || left(md5(ROW(t.*)::text), 15))::bit(60)::bigint), 0)`;
/** For `valueOfEach`: the arguments of `setval`. */
export const POSITION = `last_value || ', ' || is_called`;

/** Changes with the schema or with any commit. It reads row versions, not their contents. */
export async function databaseDigest(connection: AdminConnection): Promise<string> {
  const versions = `count(*) || ':' || coalesce(sum(xmin::text::bigint), 0)`;
  const tables = await valueOfEach(connection, await relations(connection, 'r'), versions);
  return JSON.stringify([await schemaDigest(connection), [...tables].sort()]);
}
