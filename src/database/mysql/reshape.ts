import type { AdminConnection } from '../connection/admin-connection';
import type { Definitions, Program } from './definitions';
import { COPY_MODE } from './admin-connection';
import { quote, retarget } from './syntax';

export interface Goal {
  definitions: Definitions;
  /** Whether a table with the right definition has the wrong rows. */
  hasChanged(table: string): boolean;
  /** The quoted name of a table that holds the right rows, unless there are none. */
  rowsOf(table: string): string | undefined;
}

const describe = (programs: Program[]): string => JSON.stringify(programs);

async function createPrograms(connection: AdminConnection, programs: Program[]): Promise<void> {
  // A view may select from one that comes later.
  for (let waiting = programs; waiting.length > 0;) {
    const failed: Program[] = [];
    let failure: unknown;
    for (const program of waiting) {
      await connection.query('SET sql_mode = ?', [program.mode ?? COPY_MODE]);
      await connection.query(program.sql).catch((error: unknown) => {
        failure ??= error;
        failed.push(program);
      });
      await connection.query(`SET sql_mode = '${COPY_MODE}'`);
    }
    if (failed.length === waiting.length) throw failure;
    waiting = failed;
  }
}

/** Turns the database that `current` describes into the goal, touching only what differs. */
export async function reshape(
  connection: AdminConnection,
  current: Definitions,
  goal: Goal,
): Promise<void> {
  const { database, tables, programs } = goal.definitions;
  const moved = (sql: string): string =>
    retarget(sql, database, () => current.database).replaceAll(
      `nextval(${quote(database)}.`,
      `nextval(${quote(current.database)}.`,
    );
  await connection.query(`USE ${quote(current.database)}`);

  // A table that was written to is made anew. Until InnoDB purges a deleted row, which any older
  // snapshot on the server puts off, inserting its unique value again locks the gaps beside it.
  const stays = (name: string): boolean => {
    const [is, should] = [current.tables.get(name), tables.get(name)];
    return is?.sql === should?.sql && is?.counter === should?.counter && !goal.hasChanged(name);
  };
  const allAnew = describe(current.programs) !== describe(programs);
  const isRemade = ({ table }: Program): boolean =>
    allAnew || (table !== undefined && !stays(table));

  for (const { kind, name } of current.programs.filter(isRemade)) {
    await connection.query(`DROP ${kind} ${quote(name)}`);
  }
  const dropped = [...current.tables.keys()].filter((name) => !stays(name));
  if (dropped.length > 0) await connection.query(`DROP TABLE ${dropped.map(quote).join()}`);

  for (const [name, { sql, columns, counter }] of tables) {
    if (stays(name)) continue;
    await connection.query(moved(sql));
    const source = goal.rowsOf(name);
    if (source) {
      await connection.query(
        `INSERT INTO ${quote(name)} (${columns}) SELECT ${columns} FROM ${source}`,
      );
    }
    if (counter) await connection.query(`ALTER TABLE ${quote(name)} AUTO_INCREMENT = ${counter}`);
  }
  await createPrograms(
    connection,
    programs.filter(isRemade).map((program) => ({ ...program, sql: moved(program.sql) })),
  );
}
