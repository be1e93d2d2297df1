// What belongs to a database as a whole, and so is no part of a clone or a dump.
import { FactoryError } from '../../support/factory-error';
import { codeOf, type AdminConnection, type Row } from '../drivers/admin-connection';
import { ownName } from '../store/names';
import { quote, quoteText } from './syntax';

const PROVIDERS: Record<string, string> = { c: 'libc', i: 'icu', b: 'builtin' };
const NOT_ALLOWED = '42501';
/** Settings that change what the server records, and no statement's result. */
const RECORDS_ONLY = /^(?:log_|track_|pgaudit\.|auto_explain\.|pg_stat_statements\.)/;

/** The clauses of `CREATE DATABASE` that give the encoding and locale of another, if it exists. */
export async function localeClauses(admin: AdminConnection, like: string): Promise<string> {
  const [row] = await admin.query(
    `SELECT to_json(d) AS settings, pg_encoding_to_char(encoding) AS encoding
     FROM pg_database d WHERE datname = $1`,
    [like],
  );
  // The columns differ with the server's version.
  const settings = JSON.parse(row?.settings ?? '{}') as Record<string, string | undefined>;
  const provider = PROVIDERS[settings.datlocprovider ?? ''];
  return Object.entries({
    ENCODING: row?.encoding,
    LC_COLLATE: settings.datcollate,
    LC_CTYPE: settings.datctype,
    LOCALE_PROVIDER: provider,
    [provider === 'icu' ? 'ICU_LOCALE' : 'BUILTIN_LOCALE']:
      settings.datlocale ?? settings.daticulocale,
    ICU_RULES: settings.daticurules,
  })
    .flatMap(([key, value]) => (value ? `${key} ${quoteText(value)}` : []))
    .join(' ');
}

/** What `ALTER DATABASE ... SET` stored for this role, and the grants on the database itself. */
export async function readSettings(
  admin: AdminConnection,
  database: string,
): Promise<{ settings: Row[]; grants: Row[] }> {
  const settings = await admin.query(
    `SELECT unnest(setconfig) AS setting
     FROM pg_db_role_setting JOIN pg_database d ON d.oid = setdatabase
     WHERE datname = $1 AND setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = user))
     ORDER BY setrole`,
    [database],
  );
  const grants = await admin.query(
    `SELECT privilege_type AS privilege,
       CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS grantee
     FROM pg_database, aclexplode(datacl) WHERE datname = $1`,
    [database],
  );
  return { settings, grants };
}

/** Throws for a setting that the role may not give a copy, unless the copy does as well without. */
async function requireSetting(admin: AdminConnection, setting: string): Promise<void> {
  const [key] = setting.split('=');
  const [{ role, has }] = await admin.query(
    `SELECT quote_ident(user) AS role, EXISTS (SELECT FROM pg_db_role_setting
       WHERE setdatabase = 0 AND setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = user))
         AND $1 = ANY (setconfig)) AS has`,
    [setting],
  );
  if (has === 't' || RECORDS_ONLY.test(key)) return;
  throw new FactoryError(
    `The configured database sets ${key}, which the role ${role} may not set on the tests' copy.\n` +
      `  Allow it: GRANT SET ON PARAMETER ${key} TO ${role};\n` +
      `  or, before PostgreSQL 15, give the role the same value: ALTER ROLE ${role} SET ${key} = ...;`,
  );
}

export async function copySettings(
  admin: AdminConnection,
  from: string,
  to: string,
): Promise<void> {
  const { settings, grants } = await readSettings(admin, from);
  // A new table has no statistics, so the planner takes it for large and compiles queries of it.
  await admin.query(`ALTER DATABASE ${ownName(to)} SET jit = off`);
  for (const { setting } of settings) {
    const [key, value] = setting.split(/=(.*)/s);
    if (key === 'default_transaction_read_only' || key === 'synchronous_commit') continue;
    const alter = `ALTER DATABASE ${ownName(to)} SET ${key.split('.').map(quote).join('.')}`;
    // The stored text of a list is not valid in SET. But a value that names an object of the
    // database, such as a text search configuration, cannot be taken on by our session.
    await admin
      .query(
        `SELECT set_config(${quoteText(key)}, ${quoteText(value)}, true); ${alter} FROM CURRENT`,
      )
      .catch(() => admin.query(`${alter} = ${quoteText(value)}`))
      .catch((error: unknown) =>
        codeOf(error) === NOT_ALLOWED ? requireSetting(admin, setting) : Promise.reject(error),
      );
  }
  const granting = grants.map(
    ({ privilege, grantee }) => `GRANT ${privilege} ON DATABASE ${ownName(to)} TO ${grantee}`,
  );
  const revoke = grants.length > 0 ? [`REVOKE ALL ON DATABASE ${to} FROM PUBLIC`] : [];
  // No copy outlives a crash, so its commits need not wait for the disk.
  const hurry = `ALTER DATABASE ${to} SET synchronous_commit = off`;
  await admin.query([...revoke, ...granting, hurry].join(';'));
}
