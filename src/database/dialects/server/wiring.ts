import type { Sequelize } from 'sequelize';
import { FactoryError } from '../../../support/factory-error';
import type { ScratchDatabase } from '../../provision/scratch';
import { provision } from '../../provision/state';
import { onSameServer } from '../../provision/target';
import type { Wiring } from '../../provision/types';
import { internalsOf, overrideSetting, renewPools, wrapMethod, writerConfig } from '../internals';
import { hookedWriterConfig, loginOf, secretOf } from './login';
import { retarget } from './retarget';
import { openServerStore } from './store';

const closedMeanwhile = (): Error =>
  new FactoryError('The database was closed while this query waited for a connection.');

function retargetQueries(sequelize: Sequelize, { target }: ScratchDatabase): void {
  const state = provision();

  const rewrite = (sql: string): string =>
    state.scratches
      .filter((other) => onSameServer(other.target, target))
      .reduce(
        (text, other) => retarget(text, target.dialect, other.target.database, () => other.name()),
        sql,
      );
  wrapMethod(internalsOf(sequelize), 'query', (query, sql, options) => {
    if (state.mode === 'configured') return query(sql, options);
    if (typeof sql === 'string') return query(rewrite(sql), options);
    return query(sql?.query ? { ...sql, query: rewrite(sql.query) } : sql, options);
  });
}

export function wireServer(sequelize: Sequelize, scratch: ScratchDatabase): Wiring {
  const state = provision();
  const { config, options, connectionManager: manager } = internalsOf(sequelize);

  const stack = state.preparing ? new Error().stack : undefined;
  let pools = { used: false };

  // Sequelize builds SQL from both: sync() hands `options` on to SHOW INDEX.
  for (const settings of [config, options]) {
    overrideSetting(settings, 'database', () => (scratch.shared ? undefined : scratch.name()));
  }
  retargetQueries(sequelize, scratch);
  // Here, the time that making the copy takes does not count against `pool.acquire`.
  wrapMethod(manager, 'getConnection', async (getConnection, wanted) => {
    if (!scratch.shared) await scratch.ready();
    return getConnection(wanted);
  });
  wrapMethod(manager, 'connect', async (connect, asked) => {
    const serving = pools;
    serving.used = true;
    if (state.mode === 'scratch') {
      const database = await scratch.ready();
      // A replica's server has no copy, or has it late.
      const base = asked === writerConfig(sequelize) ? asked : await hookedWriterConfig(sequelize);
      asked = { ...base, database, dialectOptions: { ...base.dialectOptions, database } };
    }
    const connection = await connect(asked);
    if (serving === pools) return connection;
    await manager.disconnect(connection);
    throw closedMeanwhile();
  });

  const openStore = async () =>
    openServerStore(scratch.dialect, manager.lib, await loginOf(sequelize));
  return {
    openStore,
    checkLogin: async () => (await openStore()).checkLogin(),
    secret: () => secretOf(sequelize, stack),
    async disconnect() {
      if (!pools.used) return false;
      pools = { used: false };
      return renewPools(sequelize, closedMeanwhile);
    },
  };
}
