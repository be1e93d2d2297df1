// What pg_dump writes beside plain statements: its archives, and rows in COPY's format.
import { spawnSync } from 'node:child_process';
import { FactoryError } from '../../support/factory-error';
import { openAs } from '../drivers/owner';

const COPY = /^COPY (.+) FROM stdin;$/i;
const ROWS_AT_ONCE = 1000;

/** Whether a file that begins so is in pg_dump's custom format, or its tar format. */
export function isArchive(head: Uint8Array): boolean {
  return /^(PGDMP|toc\.dat\0)/.test(Buffer.from(head.subarray(0, 8)).toString('latin1'));
}

/** An archive as SQL. pg_restore connects to nothing for this. `name` is the file's, for messages. */
export function scriptOf(archive: Uint8Array, name: string): Uint8Array {
  const { stdout, stderr, status, error } = openAs('admin', () =>
    spawnSync('pg_restore', ['--file=-'], { input: archive, maxBuffer: Infinity }),
  );
  if (status === 0) return stdout;
  throw new FactoryError(
    `${name} is not readable: ${stderr?.toString().trim() || error?.message}\n` +
      "It is an archive of pg_dump's, so put a pg_restore on the PATH that is as new as that was.",
  );
}

/** COPY's escapes are those of an `E` string, but for the vertical tab's. */
function literalOf(field: string): string {
  if (field === '\\N') return 'NULL';
  const respelt: Record<string, string> = { "'": "''", '\\v': '\\013' };
  return `E'${field.replace(/\\.|'/g, (found) => respelt[found] ?? found)}'`;
}

/** Turns each `COPY ... FROM stdin` and its rows into INSERTs, which any driver can send. Lines keep their numbers. */
export function withInserts(text: string): string {
  let target: string | undefined;
  let count = 0;
  const lines = text.split('\n').map((line) => {
    if (target === undefined) {
      [target, count] = [COPY.exec(line)?.[1], 0];
      return target === undefined ? line : '';
    }
    if (line === '\\.') {
      target = undefined;
      return ';';
    }
    const opening =
      count++ % ROWS_AT_ONCE === 0 ? `;INSERT INTO ${target} OVERRIDING SYSTEM VALUE VALUES ` : ',';
    return `${opening}(${line.split('\t').map(literalOf).join(',')})`;
  });
  // Rows with no end are of a file that was cut short, which the reader then refuses.
  return target === undefined ? lines.join('\n') : text;
}
