import type { Row, AdminConnection } from '../connection/admin-connection';

const NAME = (oid: string): string =>
  `(SELECT format('%I.%I', nspname, relname) FROM pg_class c
    JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = ${oid})`;

/** The tables and all that refer to them, however indirectly: deleting rows cascades to those. */
function withDependants(connection: AdminConnection, tables: string[]): Promise<Row[]> {
  return connection.query(
    `WITH RECURSIVE links (parent, child) AS (
       SELECT confrelid, conrelid FROM pg_constraint WHERE contype = 'f'
       UNION SELECT inhparent, inhrelid FROM pg_inherits
     ), affected (id) AS (
       SELECT unnest($1::text[])::regclass::oid
       UNION SELECT child FROM links JOIN affected ON parent = id
     )
     SELECT ${NAME('id')} AS name,
       (SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute
        WHERE attrelid = id AND attnum > 0 AND NOT attisdropped AND attgenerated = '') AS columns,
       (SELECT string_agg(format('DISABLE TRIGGER %I', tgname), ', ') FROM pg_trigger
        WHERE tgrelid = id AND NOT tgisinternal AND tgenabled IN ('O', 'A')) AS mute,
       (SELECT string_agg(format('ENABLE %s TRIGGER %I',
          CASE tgenabled WHEN 'A' THEN 'ALWAYS' END, tgname), ', ') FROM pg_trigger
        WHERE tgrelid = id AND NOT tgisinternal AND tgenabled IN ('O', 'A')) AS unmute
     FROM affected`,
    [tables],
  );
}

/** Foreign keys are checked when a statement ends, so within one neither order nor cycles matter. */
const asOneStatement = (steps: string[]): string =>
  `WITH ${steps.map((step, at) => `step${at} AS (${step})`).join(', ')} SELECT`;

/** Gives tables their noted rows again, without firing triggers. It needs no superuser. */
export async function rewriteTables(
  connection: AdminConnection,
  changed: string[],
  rowsOf: (table: string) => string | undefined,
): Promise<void> {
  if (changed.length === 0) return;
  const tables = (await withDependants(connection, changed)).filter(({ name }) => rowsOf(name));
  const filled = tables.filter(({ name }) => rowsOf(name) !== '{}');
  const alter = (change: 'mute' | 'unmute'): string[] =>
    tables.flatMap((table) => (table[change] ? `ALTER TABLE ${table.name} ${table[change]}` : []));
  const deletes = tables.map(({ name }) => `DELETE FROM ONLY ${name}`);
  const inserts = filled.map(
    ({ name, columns }, at) =>
      `INSERT INTO ${name} (${columns}) OVERRIDING SYSTEM VALUE
       SELECT ${columns} FROM unnest($${at + 1}::text[]::${name}[])`,
  );

  const begin = ['BEGIN', 'SET LOCAL synchronous_commit = off', 'SET CONSTRAINTS ALL IMMEDIATE'];
  try {
    await connection.query([...begin, ...alter('mute'), asOneStatement(deletes)].join(';'));
    const rows = filled.map(({ name }) => rowsOf(name));
    if (filled.length > 0) await connection.query(asOneStatement(inserts), rows);
    await connection.query([...alter('unmute'), 'COMMIT'].join(';'));
  } catch (error) {
    await connection.query('ROLLBACK');
    throw error;
  }
}
