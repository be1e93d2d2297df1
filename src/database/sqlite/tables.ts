// What putting single tables back needs to know of a SQLite file, and the SQL that does it.
import type { Effects } from '../restore/written-tables';
import type { OwnConnection } from './own-connection';
import { quote } from './syntax';

export interface Tables {
  effects: Effects;
  /** By name, the columns of each table whose rows can be copied without setting anything off. */
  columns: Record<string, string>;
  hasCounters: boolean;
  /** By name, how many rows each had when it was described. */
  counts: Record<string, number>;
}

/** Up to so many rows, copying tables takes no longer than opening the file anew. */
const FEW_ROWS = 500;
/** So many times quicker is a row copied with its page than by SQL, or than compared by its key. */
const PAGE_SPEEDUP = 10;

interface Entry {
  type: string;
  name: string;
  owner: string;
  sql: string;
}

const isVirtual = ({ sql }: Entry): boolean => /^create\s+virtual\b/i.test(sql);
/** A program's source less the words that define it. */
const bodyOf = ({ sql }: Entry): string => sql.replace(/^create\s+\w+/i, '');

function grouped<Row>(rows: Row[], keyOf: (row: Row) => string): (key: string) => Row[] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = keyOf(row).toLowerCase();
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  return (key) => groups.get(key.toLowerCase()) ?? [];
}

export async function readTables(connection: OwnConnection): Promise<Tables> {
  const entries = await connection.all<Entry>(
    "SELECT type, name, tbl_name AS owner, sql FROM sqlite_master WHERE type <> 'index'",
  );
  const each = (pragma: string): string =>
    `FROM sqlite_master m, ${pragma}(m.name) p WHERE m.type = 'table' AND m.rootpage > 0`;
  const columnsOf = grouped(
    await connection.all<{ owner: string; name: string; hidden: number }>(
      `SELECT m.name AS owner, p.name, p.hidden ${each('pragma_table_xinfo')}`,
    ),
    ({ owner }) => owner,
  );
  const childrenOf = grouped(
    await connection.all<{ name: string; parent: string }>(
      `SELECT m.name, p."table" AS parent ${each('pragma_foreign_key_list')}`,
    ),
    ({ parent }) => parent,
  );
  const ofType = (wanted: string): Entry[] => entries.filter(({ type }) => type === wanted);
  const triggersOf = grouped(ofType('trigger'), ({ owner }) => owner);
  const tables = ofType('table').filter(({ name }) => !name.startsWith('sqlite_'));

  const copiable = tables.flatMap((table): [string, string][] => {
    const columns = columnsOf(table.name);
    const hidesRowId = columns.some(({ name }) => name.toLowerCase() === '_rowid_');
    if (isVirtual(table) || triggersOf(table.name).length > 0 || hidesRowId) return [];
    const rowId = /\bwithout\s+rowid\b[^)]*$/i.test(table.sql) ? [] : ['_rowid_'];
    const stored = columns.filter(({ hidden }) => hidden === 0).map(({ name }) => quote(name));
    return [[table.name, [...rowId, ...stored].join()]];
  });
  const counts: Tables['counts'] = {};
  for (const { name } of tables.filter((table) => !isVirtual(table)))
    [{ n: counts[name] }] = await connection.all<{ n: number }>(
      `SELECT count(*) AS n FROM ${quote(name)} NOT INDEXED`,
    );
  return {
    counts,
    columns: Object.fromEntries(copiable),
    hasCounters: entries.some(({ name }) => name === 'sqlite_sequence'),
    effects: {
      tables: tables.map((table) => {
        const cascades = childrenOf(table.name).map(({ name }) => name);
        const runs = triggersOf(table.name).map(bodyOf).join(' ');
        // Under ON CONFLICT REPLACE an insert deletes, and so may all that follows from it.
        const isUnsure = /\bconflict\s+replace\b/i.test(table.sql);
        return {
          id: table.name,
          name: table.name,
          follows: [],
          cascades,
          runs: isUnsure ? null : runs,
        };
      }),
      programs: ofType('view').map((view) => ({
        name: view.name,
        source: [view, ...triggersOf(view.name)].map(bodyOf).join(' '),
        isView: true,
      })),
    },
  };
}

/**
 * The SQL that gives tables the rows and counters that they have in `noted`. Nothing if one of them
 * is not copiable, or if copying the whole file is quicker.
 */
export function copyBack(
  { columns, hasCounters, counts }: Tables,
  names: string[],
): string | undefined {
  if (!names.every((name) => Object.hasOwn(columns, name))) return undefined;
  const rowsIn = (some: string[]): number => some.reduce((sum, name) => sum + counts[name], 0);
  if (rowsIn(names) > Math.max(FEW_ROWS, rowsIn(Object.keys(counts)) / PAGE_SPEEDUP))
    return undefined;
  const copy = (table: string, list: string): string =>
    `DELETE FROM main.${table}; INSERT INTO main.${table} (${list}) SELECT ${list} FROM noted.${table}`;
  const steps = names.map((name) => copy(quote(name), columns[name]));
  if (hasCounters) steps.push(copy('sqlite_sequence', 'name, seq'));
  return ['BEGIN', ...steps, 'COMMIT'].join(';');
}
