import type { Answer } from '../../drivers/kept-connection';

/** What both drivers give for a statement that has no rows. */
interface Outcome {
  affectedRows: number;
  insertId: number | bigint | string;
}

const FLOAT = 4;

/** Of one statement or of several. */
export function answerOf(result: unknown): Answer {
  const items = ([result].flat(2) as object[]).filter(Boolean);
  const outcome = items.findLast((item) => 'affectedRows' in item) as Outcome | undefined;
  const rows = items.filter((item) => !('affectedRows' in item)) as Answer['rows'];
  return { rows, changed: outcome?.affectedRows ?? 0, lastId: outcome?.insertId || undefined };
}

/** A prepared statement gives a `FLOAT` of 1.1 as 1.100000023, and a plain query its six digits. */
export function roundFloats({ rows }: Answer, columns: [name: string, type: number][]): void {
  for (const [name] of columns.filter(([, type]) => type === FLOAT)) {
    for (const row of rows) row[name] &&= Number((row[name] as number).toPrecision(6));
  }
}
