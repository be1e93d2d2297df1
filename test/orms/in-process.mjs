// Factories from the tables in this process, as in a script: for tests that bring tables of their own.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { dialectNamed } from '../../src/database/dialects';
import { loadDriver } from '../../src/database/drivers/find-driver';
import { KeptConnection } from '../../src/database/drivers/kept-connection';
import { databaseAtUrl } from '../../src/database/url';
import { clearDefinitions } from '../../src/factory';
import { useDatabases } from '../../src/orm/databases';
import { configureTables } from '../../src/orm/settings';
import { emptyDatabase } from '../support/database.mjs';

const require = createRequire(import.meta.url);
const serial = {
  sqlite: 'INTEGER PRIMARY KEY AUTOINCREMENT',
  postgres: 'SERIAL PRIMARY KEY',
  mysql: 'INTEGER PRIMARY KEY AUTO_INCREMENT',
  mariadb: 'INTEGER PRIMARY KEY AUTO_INCREMENT',
};

async function emptyFile() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj tablés '));
  fs.writeFileSync(path.join(folder, 'app.sqlite'), '');
  return {
    url: path.join(folder, 'app.sqlite'),
    drop: () => fs.rmSync(folder, { recursive: true }),
  };
}

/**
 * Gives the block a database for one of `places`, whose tables stay from test to test. In SQL, `$ID`
 * is a counted key, and names are in double quotes on every database.
 */
export function useOwnTables(place) {
  const db = {};
  let database, connection;
  beforeAll(async () => {
    database = await (place.dialect === 'sqlite' ? emptyFile() : emptyDatabase(place));
    const { target, login } = databaseAtUrl(database.url, '/');
    const dialect = dialectNamed(target.dialect);
    const access = { driver: loadDriver(require.resolve(place.driver)), login };
    connection = new KeptConnection((lost) => dialect.connect(access, lost));
    const query = async (sql) => (await connection.send(sql)).rows;
    db.sql = (sql) =>
      query(
        sql
          .replaceAll('$ID', `id ${serial[place.dialect]}`)
          .replace(/"((?:[^"]|"")*)"/g, (_, name) => dialect.quote(name.replaceAll('""', '"'))),
      );
    db.migrate = async (...statements) => {
      for (const sql of statements) await db.sql(sql);
      const catalogue = await dialect.catalogueReader().read(query);
      const known = { target, dialect, driver: place.driver, access: async () => access };
      useDatabases([{ ...known, catalogue: () => catalogue }]);
    };
  });
  afterEach(() => {
    clearDefinitions();
    configureTables();
  });
  afterAll(async () => {
    useDatabases([]);
    await connection.close();
    await database.drop();
  });
  return db;
}
