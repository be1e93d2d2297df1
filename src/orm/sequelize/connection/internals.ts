// Everything that redirecting assumes of Sequelize's insides. It has no public way to move an
// instance to another database, nor to close connections and go on using the instance.
// test/templates/redirect.test.mjs fails when one of these stops holding.
import type { Sequelize } from 'sequelize';

export interface ConnectionConfig {
  host?: string;
  port?: number | string;
  username?: string;
  password?: string | null | (() => string | Promise<string>);
  database?: string;
  dialectOptions?: Record<string, unknown>;
  dialectModulePath?: string;
  replication?: false | { write: ConnectionConfig };
}

interface Pool {
  read?: Pool;
  write?: Pool;
  _draining: boolean;
  _availableObjects: { resource: object }[];
  _inUseObjects: { resource: { destroy?(): void } }[];
  _pendingAcquires: { reject(error: Error): void }[];
  destroy(connection: object): Promise<void>;
  destroyAllNow(): Promise<void>;
}

interface ConnectionManager {
  /** A copy of the instance's, taken at construction. */
  config: ConnectionConfig;
  /** The driver. */
  lib: object;
  pool: Pool;
  /** SQLite's open connections. It uses no pool. */
  connections: Record<string, object>;
  initPools(): void;
  getConnection(options?: object): Promise<object>;
  /** Called after the `beforeConnect` hooks, for the writer and for replicas. */
  connect(config: ConnectionConfig): Promise<object>;
  disconnect(connection: object): Promise<void>;
  _clearDynamicOIDs?(): void;
}

interface Internals {
  options: {
    storage?: string;
    host?: string;
    sync?: { match?: RegExp };
    /** 0 until it is known. */
    databaseVersion: string | 0;
    migrationStorage?: string;
    migrationStorageTableName?: string;
    migrationStorageTableSchema?: string;
  };

  config: ConnectionConfig;
  connectionManager: ConnectionManager;
  query(sql: string | { query: string }, options?: object): Promise<unknown>;
  sync(options?: { match?: RegExp }): Promise<unknown>;
  hasHook(name: string): boolean;
  runHooks(name: string, ...args: unknown[]): Promise<void>;
}

export function internalsOf(sequelize: Sequelize): Internals {
  return sequelize as unknown as Internals;
}

export function writerConfig(sequelize: Sequelize): ConnectionConfig {
  const { config } = internalsOf(sequelize).connectionManager;
  return config.replication ? config.replication.write : config;
}

/** Makes a setting read as `copy()` whenever that gives a value. Assignments cannot undo it. */
export function overrideSetting(
  settings: object,
  key: string,
  copy: () => string | undefined,
): void {
  let configured: unknown = Reflect.get(settings, key);
  Object.defineProperty(settings, key, {
    get: () => copy() ?? configured,
    set: (value) => (configured = value),
    enumerable: true,
    configurable: true,
  });
}

type Method = (...args: never[]) => unknown;

/** Wraps a method of one object. What is put on its prototype later, by a tracer say, still runs. */
export function wrapMethod<Key extends string, Owner extends Record<Key, Method>>(
  owner: Owner,
  key: Key,
  wrapper: (proceed: Owner[Key], ...args: Parameters<Owner[Key]>) => ReturnType<Owner[Key]>,
): void {
  const own = Object.hasOwn(owner, key) ? owner[key] : undefined;
  const proceed = (...args: never[]): unknown =>
    (own ?? (Object.getPrototypeOf(owner) as Owner)[key]).apply(owner, args);
  owner[key] = ((...args: Parameters<Owner[Key]>) =>
    wrapper(proceed as Owner[Key], ...args)) as Method as Owner[Key];
}

function poolsOf(sequelize: Sequelize): Pool[] {
  const { pool } = internalsOf(sequelize).connectionManager;
  return pool.read && pool.write ? [pool.read, pool.write] : [pool];
}

export const pooledConnections = (sequelize: Sequelize): object[] =>
  poolsOf(sequelize)
    .flatMap((pool) => [...pool._availableObjects, ...pool._inUseObjects])
    .map(({ resource }) => resource);

/** Closes every pooled connection and starts an empty pool. Tells whether one was in use. */
export async function renewPools(sequelize: Sequelize, reason: () => Error): Promise<boolean> {
  const manager = internalsOf(sequelize).connectionManager;
  const pools = poolsOf(sequelize);
  const busy = pools.some((pool) => pool._inUseObjects.length > 0);
  manager.initPools();
  // The ids of PostgreSQL's enum and extension types belong to one database.
  manager._clearDynamicOIDs?.();
  const closing = pools.flatMap((pool) => {
    pool._draining = true;
    for (const waiter of pool._pendingAcquires.splice(0)) waiter.reject(reason());
    const inUse = pool._inUseObjects.map(({ resource }) => resource);
    // MySQL's drivers would wait for the running statement before closing.
    for (const connection of inUse) connection.destroy?.();
    return [...inUse.map((connection) => pool.destroy(connection)), pool.destroyAllNow()];
  });
  await Promise.allSettled(closing);
  return busy;
}
