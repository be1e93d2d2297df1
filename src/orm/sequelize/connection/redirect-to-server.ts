import type { Sequelize } from 'sequelize';
import { FactoryError } from '../../../support/factory-error';
import { connectAs } from '../../../database/drivers/owner';
import { copyFor, knownTargets } from '../../../database/template/copies';
import type { Client, Copy } from '../../../database/template/copy';
import { databaseSettings } from '../../../database/template/settings';
import { onSameServer } from '../../../database/template/target';
import { internalsOf, overrideSetting, pooledConnections, renewPools } from './internals';
import { wrapMethod, writerConfig } from './internals';
import { hookedWriterConfig, loginOf, secretOf } from './login';

interface PgClient {
  processID?: number;
  query(query: { text: string; rowMode: 'array' }): Promise<{ rows: unknown[][] }>;
}

const firstValue = (client: PgClient, text: string): Promise<string | undefined> =>
  client.query({ text, rowMode: 'array' }).then(
    ({ rows }) => String(rows[0][0]),
    () => undefined,
  );

const closedMeanwhile = (): Error =>
  new FactoryError('The database was closed while this query waited for a connection.');

function retargetQueries(sequelize: Sequelize, copy: () => Copy): void {
  const state = databaseSettings();

  const rewrite = (sql: string): string => {
    const { target, dialect } = copy();
    const known = knownTargets().filter((other) => other.dialect === target.dialect);
    const here = known.filter((other) => onSameServer(other, target));
    // Another address may be this server's too. Where the socket is followed, the server is asked.
    const wire = dialect.wire!();
    const elsewhere = wire.crossesDatabases ? [] : known;
    for (const other of new Set([...here, ...elsewhere])) {
      sql = wire.retarget(sql, other.database, () => copyFor(other).name());
    }
    return sql;
  };
  wrapMethod(internalsOf(sequelize), 'query', async (query, sql, options) => {
    if (state.mode === 'configured') return query(sql, options);
    if (typeof sql === 'string') return query(rewrite(sql), options);
    return query(sql?.query ? { ...sql, query: rewrite(sql.query) } : sql, options);
  });
}

export function redirectToServer(sequelize: Sequelize, copy: () => Copy): Client {
  const state = databaseSettings();
  const { config, options, connectionManager: manager } = internalsOf(sequelize);

  const stack = state.preparing ? new Error().stack : undefined;
  let pools = { used: false };

  // Sequelize builds SQL from both: sync() hands `options` on to SHOW INDEX.
  for (const settings of [config, options]) {
    overrideSetting(settings, 'database', () => (copy().shared ? undefined : copy().name()));
  }
  retargetQueries(sequelize, copy);
  // Here, the time that making the copy takes does not count against `pool.acquire`.
  wrapMethod(manager, 'getConnection', async (getConnection, wanted) => {
    if (!copy().shared) await copy().ready();
    return getConnection(wanted);
  });
  wrapMethod(manager, 'connect', async (connect, asked) => {
    const serving = pools;
    serving.used = true;
    if (state.mode === 'scratch') {
      const database = await copy().ready();
      // A replica's server has no copy, or has it late.
      const base = asked === writerConfig(sequelize) ? asked : await hookedWriterConfig(sequelize);
      asked = { ...base, database, dialectOptions: { ...base.dialectOptions, database } };
    }
    const connection = await connectAs('orm', () => connect(asked));
    if (serving === pools) return connection;
    await manager.disconnect(connection);
    throw closedMeanwhile();
  });

  return {
    access: async () => ({ driver: manager.lib, login: await loginOf(sequelize) }),
    serverVersion: () => options.databaseVersion || undefined,
    secret: () => secretOf(sequelize, stack),
    askIdle: (sessions, sql) =>
      (pooledConnections(sequelize) as PgClient[])
        .filter(({ processID }) => sessions.includes(String(processID)))
        .map((client) => firstValue(client, sql)),
    async disconnect() {
      if (!pools.used) return false;
      pools = { used: false };
      return renewPools(sequelize, closedMeanwhile);
    },
  };
}
