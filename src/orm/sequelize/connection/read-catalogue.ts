import type { Sequelize } from 'sequelize';
import type { Catalogue, CatalogueReader, Query } from '../../../database/catalogue/catalogue';
import { readExistingKeys } from '../../../database/catalogue/existing-rows';
import { saveCatalogue } from '../../../database/catalogue/files';
import { copies } from '../../../database/template/copies';
import type { Copy } from '../../../database/template/copy';
import { probe } from '../../../scope/probe';
import { catalogueFileOf, catalogues } from '../../databases';
import { catalogueOf } from './catalogue';
import { instancesOn } from './redirect';

/** Through the application's own connection, whose search path and rights are the ones that count. */
function queryOn(sequelize: Sequelize): Query {
  const options = { type: 'SELECT', raw: true, nest: false, logging: false, useMaster: true };
  return (sql) => sequelize.query(sql, options as object) as Promise<never>;
}

/** `known` spares reading the tables again where only rows were added. */
export async function readCatalogue(
  sequelize: Sequelize,
  reader: CatalogueReader,
  known?: Catalogue,
): Promise<Catalogue> {
  const query = queryOn(sequelize);
  const catalogue = known ? { ...known } : await reader.read(query);
  // A policy of row-level security may refuse. The tables are then known without their rows.
  await readExistingKeys(catalogue.tables, query, reader.quote).catch(() => undefined);
  return catalogue;
}

/**
 * After a step that made tables or rows: moves the counters past any ids that the rows were given,
 * and caches the catalogue.
 */
async function takeStockOf(copy: Copy, changed: 'tables' | 'rows'): Promise<void> {
  const [sequelize] = instancesOn(copy);
  const file = catalogueFileOf(copy.target);
  if (!sequelize || !file) return;
  try {
    const reader = copy.dialect.catalogueReader();
    if (!copy.shared) await reader.advanceCounters?.(queryOn(sequelize));
    const known = changed === 'rows' ? catalogueOf(sequelize) : undefined;
    saveCatalogue(file, await readCatalogue(sequelize, reader, known));
  } catch (error) {
    // Only derived factories need it, so a server that merely speaks the protocol stops no suite.
    console.warn(
      "factory-jest: the database's catalogue cannot be read, so derived factories follow the " +
        `models alone. ${(error as Error).message}`,
    );
  }
  catalogues.revision++;
}

export async function takeStock(
  copies: readonly Copy[],
  changed: 'tables' | 'rows',
): Promise<void> {
  for (const copy of copies) await takeStockOf(copy, changed);
}

/** Once the templates are there, built or reused. A configured database has none, and is read now. */
export async function useCatalogues(): Promise<void> {
  const shared = copies.filter((copy) => copy.shared);
  if (shared.length > 0) await probe('reading the catalogue', () => takeStock(shared, 'tables'));
  catalogues.revision++;
}
