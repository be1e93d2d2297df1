import type { Sequelize } from 'sequelize';
import type { Catalogue, Query } from '../../database/catalogue/catalogue';
import { readExistingKeys } from '../../database/catalogue/existing-rows';
import { saveCatalogue } from '../../database/catalogue/files';
import type { Copy } from '../../database/template/copy';
import { catalogueFileOf, catalogueOf, catalogues } from './catalogue';
import { instancesOn } from './redirect';
import { dialectOf } from './target';

/** Through the application's own connection, whose search path and rights are the ones that count. */
function queryOn(sequelize: Sequelize): Query {
  const options = { type: 'SELECT', raw: true, nest: false, logging: false, useMaster: true };
  return (sql) => sequelize.query(sql, options as object) as Promise<never>;
}

/** `known` spares reading the tables again where only rows were added. */
export async function readCatalogue(sequelize: Sequelize, known?: Catalogue): Promise<Catalogue> {
  const reader = dialectOf(sequelize).catalogueReader();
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
export async function takeStock(copy: Copy, changed: 'tables' | 'rows'): Promise<void> {
  const [sequelize] = instancesOn(copy);
  const file = catalogueFileOf(copy);
  if (!sequelize || !file) return;
  try {
    if (!copy.shared) await copy.dialect.catalogueReader().advanceCounters?.(queryOn(sequelize));
    const known = changed === 'rows' ? catalogueOf(sequelize) : undefined;
    saveCatalogue(file, await readCatalogue(sequelize, known));
  } catch (error) {
    // Only derived factories need it, so a server that merely speaks the protocol stops no suite.
    console.warn(
      "factory-jest: the database's catalogue cannot be read, so derived factories follow the " +
        `models alone. ${(error as Error).message}`,
    );
  }
  catalogues.revision++;
}
