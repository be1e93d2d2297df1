// Reads rows as text. Of a large table, only those that were written are ever read.
import type { AdminConnection } from '../../drivers/admin-connection';
import { quoteList } from '../syntax';
import { isNewSince, selectFromEach } from './contents';
import type { Census, Contents, Mark, Rows } from './contents';
import type { Relation } from './relations';

/** A table with no key is only ever read whole, so any name will do for its rows. */
const keyOf = ({ key }: Relation): string =>
  key.length > 0 ? `ARRAY[${key.map((column) => `t.${column}::text`).join()}]::text` : 'ctid::text';

/** The condition that the row `t` has one of these keys. */
export function hasKeyIn({ key, keyTypes }: Relation, keys: string[]): string {
  const values = keyTypes.map((type, at) => `(k::text[])[${at + 1}]::${type}`);
  return `(${key.map((column) => `t.${column}`).join()})
    IN (SELECT ${values.join()} FROM unnest(${quoteList(keys)}) k)`;
}

export async function readRows(
  connection: AdminConnection,
  tables: Relation[],
  { condition = 'true', keysOnly = false } = {},
): Promise<Rows[]> {
  const text = keysOnly ? "''" : 'ROW(t.*)::text';
  const pairs = (table: Relation): string =>
    `coalesce(json_agg(ARRAY[${keyOf(table)}, ${text}]), '[]')::text AS rows`;
  const answers = await selectFromEach(connection, tables, pairs, condition);
  return answers.map(({ rows }) => new Map(JSON.parse(rows) as [string, string][]));
}

/** The contents that others differ from, and that differ from none. */
export const rootOf = (contents: Contents): Contents =>
  contents.earlier ? rootOf(contents.earlier.contents) : contents;

/** The rows of `contents`, given those of its root. */
export function withChanges({ earlier }: Contents, ofRoot: Rows): Rows {
  if (!earlier) return ofRoot;
  const rows = new Map(withChanges(earlier.contents, ofRoot));
  for (const [key, row] of earlier.changes) {
    if (row === null) rows.delete(key);
    else rows.set(key, row);
  }
  return rows;
}

/** The keys of the rows in which `later` differs, if it was noted as changes to `contents`. */
export function keysChangedSince(contents: Contents, later: Contents): string[] | undefined {
  if (later === contents) return [];
  const { earlier } = later;
  return (
    earlier && keysChangedSince(contents, earlier.contents)?.concat([...earlier.changes.keys()])
  );
}

/** One table with a key, in the copy and in a snapshot's base. */
export class KeyedTable {
  constructor(
    private readonly relation: Relation,
    private readonly copy: AdminConnection,
    private readonly base: () => Promise<AdminConnection>,
  ) {}

  /** Those of the noted rows that have one of the keys. */
  async noted(contents: Contents, keys: string[]): Promise<Rows> {
    const rows = await this.read(contents, { condition: hasKeyIn(this.relation, keys) });
    return new Map(keys.flatMap((key) => (rows.has(key) ? [[key, rows.get(key)!]] : [])));
  }

  /** How the copy's rows differ from `last`, which is what it held at the mark. */
  async changes(last: Contents, now: Census, mark: Mark): Promise<Map<string, string | null>> {
    const { copy, relation } = this;
    const [written] = await readRows(copy, [relation], { condition: isNewSince(mark) });
    const changes = new Map<string, string | null>(written);
    const touched = last.count - now.old;
    if (touched === 0 || (await this.noted(last, [...written.keys()])).size === touched)
      return changes;
    // A row that is gone leaves no trace but its absence.
    const [[present], noted] = await Promise.all([
      readRows(copy, [relation], { keysOnly: true }),
      this.read(last, { keysOnly: true }),
    ]);
    for (const key of noted.keys()) if (!present.has(key)) changes.set(key, null);
    return changes;
  }

  /** At least the rows that are asked for. */
  private async read(contents: Contents, what: Parameters<typeof readRows>[2]): Promise<Rows> {
    const { count, rows = count === 0 ? new Map<string, string>() : undefined } = rootOf(contents);
    const [ofRoot] = rows ? [rows] : await readRows(await this.base(), [this.relation], what);
    return withChanges(contents, ofRoot);
  }
}
