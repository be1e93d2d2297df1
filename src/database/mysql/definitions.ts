import type { AdminConnection, Row } from '../drivers/admin-connection';
import { unreadableProgram } from './rights';
import { quote } from './syntax';

export interface Table {
  /** Its CREATE statement, less the counter. */
  sql: string;
  counter: string | undefined;
  /** The quoted columns that can be written. */
  columns: string;
  /** For each of them, an expression that tells its values apart. */
  values: string;
  /** The condition that the rows `t` and `n` have the very same in all of them. */
  sameness: string;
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
  isMariadb: boolean;
  collation: string;
  tables: Map<string, Table>;
  /** Routines, then views, then triggers in the order in which they fire. */
  programs: Program[];
  /** Their names. */
  events: string[];
}

const COUNTER = /(?<=^\) .*) AUTO_INCREMENT=(\d+)/m;
/** Only a privileged role may name another as the definer. */
const DEFINER = / DEFINER=`(?:[^`]|``)*`(?:@`(?:[^`]|``)*`)?/;

/** The types whose values are the same if they are equal, whatever the collation. */
const EXACT = /^(?:(?:tiny|small|medium|big)?int|decimal|date|datetime|timestamp|time|year)$/;

export const counterIn = (createTable: string): string | undefined =>
  COUNTER.exec(createTable)?.[1];

function programOf({ kind, name, owner }: Row, shown: Row): Program {
  const key = Object.keys(shown).find((key) => /^(Create |SQL Original)/.test(key)) ?? '';
  if (!shown[key]) throw unreadableProgram(kind, name);
  return { kind, name, table: owner, sql: shown[key].replace(DEFINER, ''), mode: shown.sql_mode };
}

function tableOf(sql: string, columns: Row[]): Table {
  // The text of a FLOAT has only six digits.
  const bytesOf = ({ name, type }: Row, row = ''): string =>
    `CAST(${row}${quote(name)}${type === 'float' ? ' + 0e0' : ''} AS BINARY)`;
  const isSame = (column: Row): string =>
    ['t.', 'n.']
      .map((row) => (EXACT.test(column.type) ? row + quote(column.name) : bytesOf(column, row)))
      .join(' <=> ');
  return {
    sql: sql.replace(COUNTER, ''),
    counter: counterIn(sql),
    columns: columns.map(({ name }) => quote(name)).join(),
    values: columns.map((column) => `IFNULL(HEX(${bytesOf(column)}), '-')`).join() || "''",
    sameness: columns.map(isSame).join(' AND '),
  };
}

/** Everything that makes up a database but its rows. It leaves the session using that database. */
export async function readDefinitions(
  connection: AdminConnection,
  database: string,
): Promise<Definitions> {
  const [{ collation, version }] = await connection.query(
    `USE ${quote(database)}; SELECT @@collation_database AS \`collation\`, VERSION() AS version`,
  );
  const about = (select: string, rest = '') =>
    connection.query(`SELECT ${select} = ? ${rest}`, [database]);
  const relations = await about(
    'table_name AS name, table_type AS kind FROM information_schema.tables WHERE table_schema',
    'ORDER BY 1',
  );
  const columns = await about(
    'table_name AS owner, column_name AS name, data_type AS type FROM information_schema.columns WHERE table_schema',
    "AND extra NOT REGEXP '(VIRTUAL|STORED) GENERATED' ORDER BY ordinal_position",
  );
  const routines = await about(
    'routine_name AS name, routine_type AS kind FROM information_schema.routines WHERE routine_schema',
    'ORDER BY 2, 1',
  );
  const triggers = await about(
    "trigger_name AS name, event_object_table AS owner, 'TRIGGER' AS kind FROM information_schema.triggers WHERE trigger_schema",
    'ORDER BY 2, event_manipulation, action_timing, action_order',
  );
  const events = await about(
    'event_name AS name FROM information_schema.events WHERE event_schema',
  ).catch(() => []);

  const programs = [...routines, ...relations.filter(({ kind }) => kind === 'VIEW'), ...triggers];
  const tables = relations.filter(({ kind }) => kind !== 'VIEW' && kind !== 'TEMPORARY');
  // A column's default may name a sequence.
  tables.sort((a, b) => Number(b.kind === 'SEQUENCE') - Number(a.kind === 'SEQUENCE'));
  const shown = await connection.query(
    [
      ...programs.map(({ kind, name }) => `SHOW CREATE ${kind} ${quote(name)}`),
      ...tables.map(({ name }) => `SHOW CREATE TABLE ${quote(name)}`),
      'DO 0',
    ].join(';'),
  );
  return {
    database,
    isMariadb: version.includes('MariaDB'),
    collation,
    events: events.map(({ name }) => name),
    programs: programs.map((program, at) => programOf(program, shown[at])),
    tables: new Map(
      tables.map(({ name }, at) => [
        name,
        tableOf(
          shown[programs.length + at]['Create Table'],
          columns.filter(({ owner }) => owner === name),
        ),
      ]),
    ),
  };
}
