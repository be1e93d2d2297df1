// Tells whether a database's definitions have changed.
import { codeOf, type AdminConnection } from '../../drivers/admin-connection';
import type { Mark } from './contents';
import { FIRST_USER_OID, USER_RELATIONS, USER_SCHEMAS } from './relations';

const SCOPE = `WITH schemas AS (${USER_SCHEMAS}), relations AS (${USER_RELATIONS})`;
const IN_SCHEMA = 'IN (SELECT oid FROM schemas)';
const IN_RELATION = 'IN (SELECT oid FROM relations)';
const THIS_DATABASE = 'pg_database d WHERE datname = current_database()';

/** These go by name and not by id, so that a table that is dropped and made again is the same. */
const BY_NAME = [
  `(nspname, nspowner, nspacl) FROM pg_namespace WHERE oid ${IN_SCHEMA}`,
  `(attrelid::regclass, attnum, attname, atttypid::regtype, atttypmod, attnotnull, attidentity,
    attgenerated, attcollation, attacl, attstorage, attstattarget,
    substring(attoptions::text, 'n_distinct[^}]*')) FROM pg_attribute
    WHERE attrelid ${IN_RELATION} AND attnum > 0 AND NOT attisdropped`,
  `(adrelid::regclass, adnum, pg_get_expr(adbin, adrelid)) FROM pg_attrdef WHERE adrelid ${IN_RELATION}`,
  `(conrelid::regclass, contypid::regtype, conname, pg_get_constraintdef(oid)) FROM pg_constraint
    WHERE connamespace ${IN_SCHEMA}`,
  `(pg_get_indexdef(indexrelid), indisvalid, indisclustered, indisreplident) FROM pg_index
    WHERE indrelid ${IN_RELATION}`,
  `(tgrelid::regclass, tgenabled, CASE WHEN NOT tgisinternal THEN pg_get_triggerdef(oid) END)
    FROM pg_trigger WHERE tgrelid ${IN_RELATION}`,
  `(pg_get_ruledef(oid), ev_enabled) FROM pg_rewrite WHERE ev_class ${IN_RELATION}`,
  `(oid::regtype, typtype, typowner, typacl, typnotnull, typdefault, typbasetype::regtype, typtypmod)
    FROM pg_type WHERE typnamespace ${IN_SCHEMA}`,
  `(enumtypid::regtype, enumlabel, rank() OVER (PARTITION BY enumtypid ORDER BY enumsortorder))
    FROM pg_enum`,
  `(seqrelid::regclass, seqtypid, seqstart, seqincrement, seqmax, seqmin, seqcache, seqcycle)
    FROM pg_sequence WHERE seqrelid ${IN_RELATION}`,
  `(objid::regclass, refobjid::regclass, refobjsubid) FROM pg_depend
    WHERE classid = 'pg_class'::regclass AND refclassid = classid AND objid ${IN_RELATION}`,
  `(inhrelid::regclass, inhparent::regclass, inhseqno) FROM pg_inherits WHERE inhrelid ${IN_RELATION}`,
  `(polrelid::regclass, polname, polcmd, polpermissive, polroles, pg_get_expr(polqual, polrelid),
    pg_get_expr(polwithcheck, polrelid)) FROM pg_policy WHERE polrelid ${IN_RELATION}`,
  `((pg_identify_object(classoid, objoid, objsubid)).identity, description) FROM pg_description
    WHERE objoid >= ${FIRST_USER_OID} OR classoid = 'pg_namespace'::regclass`,
];

const BY_ID = [
  ...`extension operator cast collation conversion language opclass opfamily ts_config ts_dict
      event_trigger default_acl publication publication_rel statistic_ext foreign_data_wrapper
      foreign_server`
    .split(/\s+/)
    .map((catalogue) => `(t.*) FROM pg_${catalogue} t WHERE oid >= ${FIRST_USER_OID}`),
  `(t.*) FROM pg_proc t WHERE oid >= ${FIRST_USER_OID} AND pronamespace ${IN_SCHEMA}`,
  `(t.*) FROM pg_ts_config_map t WHERE mapcfg >= ${FIRST_USER_OID}`,
  '(t.*) FROM pg_foreign_table t',
];

/** No `xmin` tells when these have changed. */
const UNVERSIONED = [
  `(setrole, unnest) FROM pg_db_role_setting, unnest(setconfig), ${THIS_DATABASE} AND setdatabase = d.oid`,
  `(datconnlimit, aclexplode(coalesce(datacl, acldefault('d', datdba)))) FROM ${THIS_DATABASE}`,
  '(t.*) FROM pg_user_mappings t',
  `(t.*, CASE WHEN pg_has_role(lomowner, 'USAGE') THEN md5(lo_get(oid)) END)
    FROM pg_largeobject_metadata t`,
];

/** A relation's row is written anew by a `TRUNCATE` or a `REFRESH` too, which define nothing. */
const relationsBy = (identity: string): string =>
  `(${identity}, relkind, relowner, relam, reloptions, relrowsecurity, relforcerowsecurity, relacl,
    relpersistence, relreplident, pg_get_expr(relpartbound, oid),
    CASE relkind WHEN 'p' THEN pg_get_partkeydef(oid) END) FROM pg_class WHERE relnamespace ${IN_SCHEMA}`;

function digestOf(sources: string[]): string {
  const lines = sources.map((source) => `SELECT ROW${source.replace(/\s+FROM/, '::text FROM')}`);
  return `(SELECT md5(coalesce(string_agg(line, '' ORDER BY line COLLATE "C"), ''))
    FROM (${lines.join(' UNION ALL ')}) AS lines (line))`;
}

/** Changes with the schema, the database's settings and its large objects. The same in a clone. */
export async function schemaDigest(connection: AdminConnection): Promise<string> {
  const all = [relationsBy('oid::regclass'), ...BY_NAME, ...BY_ID, ...UNVERSIONED];
  const [{ digest }] = await connection.query(`${SCOPE} SELECT ${digestOf(all)} AS digest`);
  return digest;
}

const VERSIONS = [...BY_NAME, ...BY_ID].map((source) =>
  source.replace(/^[^]*?\sFROM/, 'SELECT xmin FROM'),
);
/** Planning it takes as long as running it. */
const PREPARE_STAMP = `PREPARE factory_jest_stamp AS ${SCOPE} SELECT min(age(xmin)) AS youngest,
    count(*) || ' ' || ${digestOf([relationsBy('oid, relnamespace, relname'), ...UNVERSIONED])} AS stamp
  FROM (${VERSIONS.join(' UNION ALL ')}) AS versions`;
const NOT_PREPARED = '26000';

/**
 * Far quicker than the digest. That is the same as at the mark if the stamp is, and none of the
 * rows that it reads has been touched since.
 */
export async function catalogueStamp(
  connection: AdminConnection,
  { xid }: Mark,
): Promise<{ stamp: string; isTouched: boolean }> {
  const script = `EXECUTE factory_jest_stamp; SELECT age('${xid ?? 0}'::xid) AS age`;
  const [{ stamp, youngest }, { age }] = await connection.query(script).catch((error: unknown) => {
    if (codeOf(error) !== NOT_PREPARED) throw error;
    return connection.query(`${PREPARE_STAMP}; ${script}`);
  });
  return { stamp, isTouched: !xid || Number(youngest) < Number(age) };
}

/** For each object that can go by itself, the statement that drops it, in an order that works. */
export async function dropStatements(connection: AdminConnection): Promise<string[]> {
  const objects = Object.entries({
    pg_extension: 'true',
    pg_namespace: `oid ${IN_SCHEMA}`,
    pg_class: `oid ${IN_RELATION} AND relkind <> 'c'`,
    pg_trigger: `tgrelid ${IN_RELATION} AND NOT tgisinternal`,
    pg_policy: `polrelid ${IN_RELATION}`,
    pg_proc: `pronamespace ${IN_SCHEMA}`,
    pg_type: `typnamespace ${IN_SCHEMA} AND typtype IN ('e', 'd')`,
  }).map(
    ([catalogue, condition], turn) =>
      `SELECT ${turn} AS turn, format('DROP %s IF EXISTS %s CASCADE', o.type, o.identity) AS sql
       FROM ${catalogue} t, pg_identify_object(t.tableoid, t.oid, 0) o
       WHERE t.oid >= ${FIRST_USER_OID} AND ${condition}`,
  );
  // A table takes its indexes and sequences with it, which may refuse to go before.
  const rows = await connection.query(
    `${SCOPE} SELECT sql FROM (${objects.join(' UNION ALL ')}
       UNION ALL SELECT 9, format('SELECT lo_unlink(%s)', oid) FROM pg_largeobject_metadata) objects
     ORDER BY turn, sql ~ '^DROP (index|sequence) '`,
  );
  return rows.map(({ sql }) => sql);
}

/** Changes with the schema or with any commit. It reads row versions, not their contents. */
export async function databaseDigest(connection: AdminConnection): Promise<string> {
  const tables = await connection.query(
    `SELECT format('%s.%I', relnamespace::regnamespace, relname) AS name FROM pg_class
     WHERE oid IN (${USER_RELATIONS}) AND relkind IN ('r', 'm') AND relispopulated
       AND has_table_privilege(oid, 'SELECT') AND has_schema_privilege(relnamespace, 'USAGE')
     ORDER BY 1`,
  );
  const versions = await connection.query(
    tables
      .map(({ name }) => `SELECT count(*), sum(xmin::text::bigint) FROM ONLY ${name}`)
      .join(';'),
  );
  return JSON.stringify([await schemaDigest(connection), tables, versions]);
}
