import type { AdminConnection } from '../connection/admin-connection';
import { quote } from './syntax';

export interface Table {
  /** Its CREATE statement, less the counter. */
  sql: string;
  counter: string | undefined;
  /** The quoted columns that can be written. */
  columns: string;
}

/** A view, trigger or routine. */
export interface Program {
  kind: string;
  name: string;
  sql: string;
  mode?: string;
  /** Of a trigger. */
  table?: string;
}

export interface Definitions {
  database: string;
  tables: Map<string, Table>;
  /** Routines, then views, then triggers in the order in which they fire. */
  programs: Program[];
}

const COUNTER = /(?<=^\) .*) AUTO_INCREMENT=(\d+)/m;
/** Only a privileged role may name another as the definer. */
const DEFINER = / DEFINER=`(?:[^`]|``)*`(?:@`(?:[^`]|``)*`)?/;

async function readProgram(
  connection: AdminConnection,
  kind: string,
  name: string,
  table?: string,
): Promise<Program> {
  const [row] = await connection.query(`SHOW CREATE ${kind} ${quote(name)}`);
  const key = Object.keys(row).find((key) => /^(Create |SQL Original)/.test(key)) ?? '';
  return { kind, name, table, sql: row[key].replace(DEFINER, ''), mode: row.sql_mode };
}

/** Everything that makes up a database but its rows. It leaves the session using that database. */
export async function readDefinitions(
  connection: AdminConnection,
  database: string,
): Promise<Definitions> {
  await connection.query(`USE ${quote(database)}`);
  const about = (select: string, rest = '') =>
    connection.query(`SELECT ${select} = ? ${rest}`, [database]);
  const relations = await about(
    'table_name AS name, table_type AS type FROM information_schema.tables WHERE table_schema',
    'ORDER BY 1',
  );
  const columns = await about(
    'table_name AS owner, column_name AS name FROM information_schema.columns WHERE table_schema',
    "AND extra NOT REGEXP '(VIRTUAL|STORED) GENERATED' ORDER BY ordinal_position",
  );
  const routines = await about(
    'routine_name AS name, routine_type AS kind FROM information_schema.routines WHERE routine_schema',
    'ORDER BY 2, 1',
  );
  const triggers = await about(
    'trigger_name AS name, event_object_table AS owner FROM information_schema.triggers WHERE trigger_schema',
    'ORDER BY 2, event_manipulation, action_timing, action_order',
  );

  const tables = new Map<string, Table>();
  const programs: Program[] = [];
  for (const { kind, name } of routines) programs.push(await readProgram(connection, kind, name));
  // A column's default may name a sequence.
  relations.sort((a, b) => Number(b.type === 'SEQUENCE') - Number(a.type === 'SEQUENCE'));
  for (const { name, type } of relations) {
    if (type === 'VIEW') programs.push(await readProgram(connection, 'VIEW', name));
    if (type === 'VIEW' || type === 'TEMPORARY') continue;
    const [{ 'Create Table': sql }] = await connection.query(`SHOW CREATE TABLE ${quote(name)}`);
    tables.set(name, {
      sql: sql.replace(COUNTER, ''),
      counter: COUNTER.exec(sql)?.[1],
      columns: columns
        .flatMap((column) => (column.owner === name ? quote(column.name) : []))
        .join(),
    });
  }
  for (const { name, owner } of triggers) {
    programs.push(await readProgram(connection, 'TRIGGER', name, owner));
  }
  return { database, tables, programs };
}

/** For each table a value that changes with its rows. That of an empty table is `'0'`. */
export async function readChecksums(
  connection: AdminConnection,
  { database, tables }: Definitions,
): Promise<Map<string, string>> {
  const names = [...tables.keys()];
  if (names.length === 0) return new Map();
  const list = names.map((name) => `${quote(database)}.${quote(name)}`).join();
  const rows = await connection.query(`CHECKSUM TABLE ${list}`);
  return new Map(names.map((name, at) => [name, rows[at].Checksum]));
}
