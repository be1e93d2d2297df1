import Database from 'better-sqlite3';
import { CamelCasePlugin, Kysely, SqliteDialect } from 'kysely';

export function connect(file) {
  return new Kysely({
    dialect: new SqliteDialect({ database: async () => new Database(file) }),
    plugins: [new CamelCasePlugin()],
  });
}

export const db = connect('orders.sqlite');
