// The unique keys of the rows that migrations, seeds and fixtures left, for derived values to avoid.
import type { Catalogue, CatalogueReader, Query, Quoting, Table } from './catalogue';

const MOST_ROWS = 20_000;
/** Counted keys are never derived. A few are kept, as parents for the tables that point at them. */
const MOST_COUNTED = 100;
const TABLES_AT_ONCE = 100;

export async function tablesWithRows(
  tables: readonly Table[],
  query: Query,
  quote: Quoting,
): Promise<Table[]> {
  const found: Table[] = [];
  for (let start = 0; start < tables.length; start += TABLES_AT_ONCE) {
    const some = tables.slice(start, start + TABLES_AT_ONCE);
    const tests = some.map(
      (table, at) => `CASE WHEN EXISTS (SELECT 1 FROM ${quote.table(table)}) THEN 1 END AS t${at}`,
    );
    const [row] = await query(`SELECT ${tests.join(', ')}`);
    found.push(...some.filter((_, at) => row[`t${at}`]));
  }
  return found;
}

/** Sets `rows` on each unique index. */
export async function readExistingKeys(
  tables: readonly Table[],
  query: Query,
  quote: Quoting,
): Promise<void> {
  const keyed = tables.filter(({ uniqueIndexes }) => uniqueIndexes.length > 0);
  for (const table of await tablesWithRows(keyed, query, quote)) {
    for (const index of table.uniqueIndexes.filter(({ columns }) => columns.length > 0)) {
      const isCounted = table.columns.some(
        ({ name, filledBy }) => filledBy === 'counter' && index.columns.includes(name),
      );
      const columns = index.columns.map(quote.column);
      const rows = await query<Record<string, string | null>>(
        `SELECT ${columns.map((column, at) => `${quote.asText(column)} AS c${at}`).join(', ')} ` +
          `FROM ${quote.table(table)} ${index.where ? `WHERE (${index.where}\n) ` : ''}` +
          (isCounted ? `ORDER BY ${columns} LIMIT ${MOST_COUNTED}` : `LIMIT ${MOST_ROWS}`),
      );
      index.rows = rows.map((row) => columns.map((_, at) => row[`c${at}`]));
    }
  }
}

/** The catalogue with the keys of its rows. `known` spares reading the tables again. */
export async function readWithKeys(
  query: Query,
  reader: CatalogueReader,
  known?: Catalogue,
): Promise<Catalogue> {
  const catalogue = known ? { ...known } : await reader.read(query);
  // A policy of row-level security may refuse. The tables are then known without their rows.
  await readExistingKeys(catalogue.tables, query, reader.quote).catch(() => undefined);
  return catalogue;
}
