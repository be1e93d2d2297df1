import type { Sequelize } from 'sequelize';
import { FactoryError } from '../../../support/factory-error';
import { fs } from '../../provision/builtins';
import { folderOf } from '../../provision/names';
import type { ScratchDatabase } from '../../provision/scratch';
import { provision } from '../../provision/state';
import type { Wiring } from '../../provision/types';
import { internalsOf, overrideSetting, wrapMethod } from '../internals';
import { SqliteKeeper, type SqliteConnection, type SqliteDriver } from './keeper';
import { fileOf, SqliteStore } from './store';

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
export function wireSqlite(sequelize: Sequelize, scratch: ScratchDatabase): Wiring {
  const state = provision();
  const { options, config, connectionManager: manager } = internalsOf(sequelize);
  const driver = manager.lib as SqliteDriver;

  overrideSetting(options, 'storage', () =>
    state.mode === 'scratch' ? fileOf(folderOf(state.site), scratch.name()) : undefined,
  );
  wrapMethod(manager, 'getConnection', async (getConnection, options) => {
    if (!scratch.shared) await scratch.ready();
    return getConnection(options);
  });

  function Database(...[file, mode, opened]: ConstructorParameters<SqliteDriver['Database']>) {
    const writable = scratch.building && mode & READ_ONLY ? (mode ^ READ_ONLY) | READ_WRITE : mode;
    const connection = new driver.Database(file, writable, opened);
    // No copy outlives a crash. An encrypted file must hear its key first.
    if (state.mode === 'scratch' && !config.password) {
      connection.exec('PRAGMA synchronous = OFF', () => undefined);
    }
    return connection;
  }
  manager.lib = Object.create(driver, { Database: { value: Database } }) as object;

  const connectionsOf = (instance: Sequelize): SqliteConnection[] =>
    Object.values(internalsOf(instance).connectionManager.connections) as SqliteConnection[];
  const allConnections = (): SqliteConnection[] =>
    [...scratch.instances.keys()].flatMap(connectionsOf).filter(({ open }) => open);

  return {
    async openStore() {
      const folder = folderOf(state.site);
      return new SqliteStore(
        folder,
        scratch.target.database,
        (copy) => new SqliteKeeper(driver, folder, copy, allConnections),
      );
    },
    async checkLogin() {
      if (scratch.inMemory || fs.existsSync(scratch.target.database)) return;
      throw new FactoryError(
        `There is no file "${scratch.target.database}" for \`database: 'configured'\` to use. ` +
          'Remove that setting: on SQLite a copy needs no rights.',
      );
    },
    async disconnect() {
      const connections = connectionsOf(sequelize).filter(({ open }) => open);
      manager.connections = {};
      await Promise.all(connections.map(close));
      // Closing rolls back, and any write shows on the file.
      return false;
    },
  };
}
