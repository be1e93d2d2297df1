import { readWithKeys } from '../../database/catalogue/existing-rows';
import { saveCatalogue } from '../../database/catalogue/files';
import { catalogueFileOf, catalogues, databaseAt } from '../../orm/databases';
import { withSession, type Database } from './database';

type Changed = 'tables' | 'rows';

async function takeStockOf(database: Database, changed: Changed): Promise<void> {
  const { target, dialect, shared } = database.copy;
  const reader = dialect.catalogueReader();
  const known = changed === 'rows' ? databaseAt(target).catalogue() : undefined;
  const catalogue = await withSession(database, async ({ query }) => {
    if (!shared) await reader.advanceCounters?.(query);
    return readWithKeys(query, reader, known);
  });
  saveCatalogue(catalogueFileOf(target)!, catalogue);
}

/**
 * After a step that made tables or rows: moves the counters past any ids that the rows were given,
 * and caches the catalogues.
 */
export async function takeStock(databases: readonly Database[], changed: Changed): Promise<void> {
  for (const database of databases) {
    await takeStockOf(database, changed).catch((error: Error) =>
      // Only derived factories need it, so a server that merely speaks the protocol stops no suite.
      console.warn(
        "factory-jest: the database's catalogue cannot be read, so derived factories follow the " +
          `models alone. ${error.message}`,
      ),
    );
    catalogues.revision++;
  }
}
