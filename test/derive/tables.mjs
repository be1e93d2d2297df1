import { createRequire } from 'node:module';
import { DataTypes } from 'sequelize';
import { dialectNamed } from '../../src/database/dialects';
import { catalogueReader as mysql } from '../../src/database/mysql/catalogue';
import { catalogueReader as postgres } from '../../src/database/postgres/catalogue';
import { catalogueReader as sqlite } from '../../src/database/sqlite/catalogue';
import { databaseAtUrl } from '../../src/database/url';
import { useDatabases } from '../../src/orm/databases';
import { useCatalogue } from '../../src/orm/sequelize/connection/catalogue';
import { readCatalogue } from '../../src/orm/sequelize/connection/read-catalogue';
import { useDatabase } from './database.mjs';

const readers = { sqlite, postgres, mysql, mariadb: mysql };
const drivers = { sqlite: 'better-sqlite3', postgres: 'pg', mysql: 'mysql2', mariadb: 'mariadb' };
const require = createRequire(import.meta.url);
const serial = {
  sqlite: 'INTEGER PRIMARY KEY AUTOINCREMENT',
  postgres: 'SERIAL PRIMARY KEY',
  mysql: 'INTEGER PRIMARY KEY AUTO_INCREMENT',
  mariadb: 'INTEGER PRIMARY KEY AUTO_INCREMENT',
};

function knownDatabase(url) {
  const { target, login } = databaseAtUrl(url.replace('///:memory:', ':memory:'), process.cwd());
  const dialect = dialectNamed(target.dialect);
  const driver = drivers[dialect.name];
  return { target, dialect, driver, access: async () => ({ driver: require(driver), login }) };
}

/** A database whose tables are made in SQL, apart from the models. */
export function useTables(server) {
  const db = useDatabase(server);
  let known;
  db.sql = (sql) => db.sequelize.query(sql.replaceAll('$ID', `id ${serial[server.dialect]}`));
  /** Runs the statements, and reads the catalogue as the building of a template does. */
  db.migrate = async (...statements) => {
    for (const sql of statements) await db.sql(sql);
    const catalogue = await readCatalogue(db.sequelize, readers[server.dialect]);
    // Without this, Sequelize has no part in the tables' rows.
    if (!server.isPlain) useCatalogue(db.sequelize, catalogue);
    known ??= knownDatabase(db.url);
    useDatabases([Object.assign(known, { catalogue: () => catalogue })]);
  };
  afterEach(() => useDatabases([]));
  /** A model on the table of its name, with the type of each attribute given by its key in DataTypes. */
  db.model = (name, attributes = {}, options = {}) => {
    const typed = Object.entries(attributes).map(([key, type]) => [
      key,
      typeof type === 'string' ? DataTypes[type] : type,
    ]);
    const plain = { tableName: name, timestamps: false, underscored: true };
    return db.define(name, Object.fromEntries(typed), { ...plain, ...options });
  };
  return db;
}

export const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

export async function createEach(count, make) {
  const records = [];
  while (records.length < count) records.push(await make());
  return records;
}
