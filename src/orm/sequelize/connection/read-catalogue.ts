import type { Sequelize } from 'sequelize';
import type { Catalogue, CatalogueReader, Query } from '../../../database/catalogue/catalogue';
import { readWithKeys } from '../../../database/catalogue/existing-rows';

/** Through the application's own connection, whose search path and rights are the ones that count. */
export function queryOn(sequelize: Sequelize): Query {
  const options = { type: 'SELECT', raw: true, nest: false, logging: false, useMaster: true };
  return (sql) => sequelize.query(sql, options as object) as Promise<never>;
}

export function readCatalogue(
  sequelize: Sequelize,
  reader: CatalogueReader,
  known?: Catalogue,
): Promise<Catalogue> {
  return readWithKeys(queryOn(sequelize), reader, known);
}
