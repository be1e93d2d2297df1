import type { AdminConnection } from '../../drivers/admin-connection';
import { COPY_MODE } from '../admin-connection';
import { keyFor, mendByKey } from './by-key';
import { isSequence, isVersioned } from './contents';
import { counterIn, type Definitions, type Program, type Table } from '../definitions';
import { retarget } from '../retarget';
import { explainProgramRefusal } from '../rights';
import { quote } from '../syntax';

export interface Goal {
  /** As `movedTo` the database that is reshaped. */
  definitions: Definitions;
  /** If so, no table is truncated only to clear the traces of deleted rows. */
  keepsIds?: boolean;
  /** Whether a table with the right definition has the wrong rows. */
  hasChanged(table: string): boolean;
  /** The quoted name of a table that holds the right rows, unless there are none. */
  rowsOf(table: string): string | undefined;
  /** How many those are, if that is known. */
  countOf?(table: string): number;
}

/** The same definitions, for a database of another name. */
export function movedTo(database: string, definitions: Definitions): Definitions {
  const from = definitions.database;
  const moved = <Part extends { sql: string }>(part: Part): Part => ({
    ...part,
    sql: retarget(part.sql, from, () => database).replaceAll(
      `nextval(${quote(from)}.`,
      `nextval(${quote(database)}.`,
    ),
  });
  const tables = new Map([...definitions.tables].map(([name, table]) => [name, moved(table)]));
  return { ...definitions, database, tables, programs: definitions.programs.map(moved) };
}

/**
 * Until InnoDB purges a deleted row, which any older snapshot on the server puts off, inserting its
 * unique value again locks the gaps beside it, and its words still count in a full-text rank.
 */
export const remembersDeletedRows = ({ sql }: Table): boolean =>
  /^ {2}(?:UNIQUE|FULLTEXT) KEY /m.test(sql);

async function createPrograms(connection: AdminConnection, programs: Program[]): Promise<void> {
  // A view may select from one that comes later.
  for (let waiting = programs; waiting.length > 0;) {
    const failed: Program[] = [];
    let failure: unknown;
    for (const program of waiting) {
      await connection.query('SET sql_mode = ?', [program.mode ?? COPY_MODE]);
      await connection.query(program.sql).catch((error: unknown) => {
        failure ??= explainProgramRefusal(error, program);
        failed.push(program);
      });
      await connection.query(`SET sql_mode = '${COPY_MODE}'`);
    }
    if (failed.length === waiting.length) throw failure;
    waiting = failed;
  }
}

/** The quickest statement that leaves no trace of the rows. */
function emptying(name: string, current: Definitions, goal: Table, keepsIds = false): string {
  const table = current.tables.get(name)!;
  const mayDelete =
    /^\) ENGINE=InnoDB/m.test(table.sql) &&
    (keepsIds || !remembersDeletedRows(table)) &&
    !current.programs.some((program) => program.table === name);
  // Setting a counter takes longer than truncating, but on MySQL where no table refers to this one.
  const isReferredTo = (): boolean =>
    [...current.tables.values()].some(({ sql }) => sql.includes(` REFERENCES ${quote(name)} `));
  const isQuicker = table.counter === goal.counter || !(current.isMariadb || isReferredTo());
  return `${mayDelete && isQuicker ? 'DELETE FROM' : 'TRUNCATE'} ${quote(name)}`;
}

/**
 * Turns the database that `current` describes into the goal, touching only what differs. Tells
 * whether that took DDL which `keepsIds` would have spared.
 */
export async function reshape(
  connection: AdminConnection,
  current: Definitions,
  goal: Goal,
): Promise<boolean> {
  const { tables, programs, collation, events } = goal.definitions;
  const wrong = [...new Set([...tables.keys(), ...current.tables.keys()])].filter((name) => {
    const [is, should] = [current.tables.get(name), tables.get(name)];
    return is?.sql !== should?.sql || is?.counter !== should?.counter || goal.hasChanged(name);
  });
  const isKept = (name: string): boolean => {
    const sql = current.tables.get(name)?.sql ?? '';
    return sql === tables.get(name)?.sql && !isVersioned(sql) && !isSequence(sql);
  };
  const allAnew =
    current.programs !== programs && JSON.stringify(current.programs) !== JSON.stringify(programs);
  const isRemade = ({ table = '' }: Program): boolean =>
    allAnew || (wrong.includes(table) && (!isKept(table) || goal.rowsOf(table) !== undefined));

  const script = [
    `USE ${quote(current.database)}`,
    ...(current.collation === collation ? [] : [`ALTER DATABASE COLLATE ${quote(collation)}`]),
    ...current.events.flatMap((name) =>
      events.includes(name) ? [] : `DROP EVENT IF EXISTS ${quote(name)}`,
    ),
    ...current.programs
      .filter(isRemade)
      .map(({ kind, name }) => `DROP ${kind} IF EXISTS ${quote(name)}`),
  ];
  const dropped = wrong.filter((name) => current.tables.has(name) && !isKept(name));
  if (dropped.length > 0) script.push(`DROP TABLE ${dropped.map(quote).join()}`);
  const setCounter = (name: string): string =>
    `ALTER TABLE ${quote(name)} AUTO_INCREMENT = ${tables.get(name)!.counter ?? 1}`;
  const unsure: string[] = [];
  for (const name of wrong.filter((name) => tables.has(name))) {
    const table = tables.get(name)!;
    const [source, count, { columns }] = [goal.rowsOf(name), goal.countOf?.(name) ?? 0, table];
    let isAnew = false;
    if (source && isKept(name) && keyFor(table, count).length > 0) {
      if (goal.hasChanged(name)) script.push(...mendByKey(table, quote(name), source, count));
    } else {
      const statement = isKept(name) ? emptying(name, current, table, goal.keepsIds) : table.sql;
      isAnew = !statement.startsWith('DELETE');
      script.push(statement);
      if (source)
        script.push(`INSERT INTO ${quote(name)} (${columns}) SELECT ${columns} FROM ${source}`);
    }
    if (isAnew && source) {
      script.push(`SHOW CREATE TABLE ${quote(name)}`);
      unsure.push(name);
    } else if (table.counter !== (isAnew ? undefined : current.tables.get(name)!.counter)) {
      script.push(setCounter(name));
    }
  }
  const rows = await connection.query(script.join(';'));
  const counters = unsure
    .filter((name, at) => counterIn(rows[at]['Create Table']) !== tables.get(name)!.counter)
    .map(setCounter);
  if (counters.length > 0) await connection.query(counters.join(';'));
  await createPrograms(connection, programs.filter(isRemade));
  return !goal.keepsIds && script.some((sql) => /^(?:TRUNCATE|ALTER TABLE)/.test(sql));
}
