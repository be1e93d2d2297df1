import { createRequire } from 'node:module';
import path from 'node:path';
import type { Sequelize } from 'sequelize';
import { FactoryError } from '../../../support/factory-error';
import type { ScratchDatabase } from '../../provision/scratch';
import { provision } from '../../provision/state';
import { onSameServer } from '../../provision/target';
import type { Login, Wiring } from '../../provision/types';
import {
  internalsOf,
  overrideSetting,
  renewPools,
  wrapMethod,
  writerConfig,
  type ConnectionConfig,
} from '../internals';
import { retarget } from './retarget';
import { openServerStore } from './store';

const PACKAGES: Record<string, string> = { postgres: 'pg', mysql: 'mysql2', mariadb: 'mariadb' };
/** The options that decide whether and where a driver connects, rather than how it reads rows. */
const LOGIN_OPTIONS = ['ssl', 'socketPath', 'insecureAuth', 'allowPublicKeyRetrieval'];
/** On MySQL `dialectOptions` may override these too. */
const ADDRESS_OPTIONS = ['host', 'port', 'user', 'password', 'database'];

const closedMeanwhile = (): Error =>
  new FactoryError('The database was closed while this query waited for a connection.');

async function hookedWriterConfig(sequelize: Sequelize): Promise<ConnectionConfig> {
  const writer = writerConfig(sequelize);
  const config = { ...writer, dialectOptions: { ...writer.dialectOptions } };
  await internalsOf(sequelize).runHooks('beforeConnect', config);
  return config;
}

async function loginOf(sequelize: Sequelize): Promise<Login> {
  const { host, port, username, password, database, dialectOptions } =
    await hookedWriterConfig(sequelize);
  const keys = [
    ...LOGIN_OPTIONS,
    ...(sequelize.getDialect() === 'postgres' ? [] : ADDRESS_OPTIONS),
  ];
  const extra = Object.entries(dialectOptions ?? {}).filter(([key]) => keys.includes(key));
  const { database: name, ...options } = {
    host: host || 'localhost',
    port: Number(port),
    user: username,
    password: (typeof password === 'function' ? await password() : password) ?? undefined,
    database,
    ...Object.fromEntries(extra),
  };
  return { database: name ?? '', options };
}

/** For the runner's process, which cannot be handed the module itself. */
function driverPath(sequelize: Sequelize): string | undefined {
  const name = internalsOf(sequelize).config.dialectModulePath ?? PACKAGES[sequelize.getDialect()];
  const { lib } = internalsOf(sequelize).connectionManager;
  for (const from of [path.join(provision().site.root, 'package.json'), __filename]) {
    try {
      return createRequire(from).resolve(name);
    } catch {
      // It may be installed beside another package of a monorepo.
    }
  }
  return Object.keys(require.cache).find((file) => require.cache[file]?.exports === lib);
}

/** Certificates come as buffers, which JSON would turn into objects. */
function asJson(login: Login): Login {
  const text = JSON.stringify(login, (_key, value: { type?: string; data: number[] } | null) =>
    value?.type === 'Buffer' ? Buffer.from(value.data).toString() : value,
  );
  return JSON.parse(text) as Login;
}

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
    secret: async () => ({
      login: asJson(await loginOf(sequelize)),
      driver: driverPath(sequelize),
    }),
    async disconnect() {
      if (!pools.used) return false;
      pools = { used: false };
      return renewPools(sequelize, closedMeanwhile);
    },
  };
}
