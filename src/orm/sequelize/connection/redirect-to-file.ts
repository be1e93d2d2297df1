import type { Sequelize } from 'sequelize';
import { openAs } from '../../../database/drivers/owner';
import { folderOf } from '../../../database/store/names';
import type { Client, Copy } from '../../../database/template/copy';
import { databaseSettings } from '../../../database/template/settings';
import { internalsOf, overrideSetting, wrapMethod } from './internals';
import type { SqliteConnection, SqliteDriver } from '../../../database/sqlite/drivers/sqlite3';

const READ_ONLY = 1;
const READ_WRITE = 2;

function close(connection: SqliteConnection): Promise<void> {
  return new Promise((resolve) => {
    try {
      connection.interrupt();
    } catch {
      // Not open yet, or already closing.
    }
    connection.close(() => resolve());
  });
}

/** Even `:memory:` becomes a file, which is what lets several connections share it. */
export function redirectToFile(sequelize: Sequelize, copy: Copy): Client {
  const state = databaseSettings();
  const { options, config, connectionManager: manager } = internalsOf(sequelize);
  const driver = manager.lib as SqliteDriver;

  // Sequelize reads every option for each statement that it writes.
  let last: { name: string; file: string } | undefined;
  overrideSetting(options, 'storage', () => {
    if (state.mode !== 'scratch') return undefined;
    const name = copy.name();
    if (last?.name !== name)
      last = { name, file: copy.dialect.locationOf(folderOf(state.site), name) };
    return last.file;
  });
  wrapMethod(manager, 'getConnection', async (getConnection, options) => {
    if (!copy.shared) await copy.ready();
    return getConnection(options);
  });

  function Database(...[file, mode, opened]: ConstructorParameters<SqliteDriver['Database']>) {
    const writable = copy.building && mode & READ_ONLY ? (mode ^ READ_ONLY) | READ_WRITE : mode;
    const connection = openAs('orm', () => new driver.Database(file, writable, opened));
    // No copy outlives a crash. An encrypted file must hear its key first.
    if (state.mode === 'scratch' && !config.password) {
      connection.exec('PRAGMA synchronous = OFF', () => undefined);
    }
    return connection;
  }
  manager.lib = Object.create(driver, { Database: { value: Database } }) as object;

  const openConnections = (): SqliteConnection[] =>
    (Object.values(manager.connections) as SqliteConnection[]).filter(({ open }) => open);

  return {
    access: async () => ({ driver, login: { database: copy.target.database, options: {} } }),
    serverVersion: () => options.databaseVersion || undefined,
    connections: openConnections,
    async disconnect() {
      const connections = openConnections();
      manager.connections = {};
      await Promise.all(connections.map(close));
      // Closing rolls back, and any write shows on the file.
      return false;
    },
  };
}
