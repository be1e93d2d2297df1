// Every reach of the isolation into Sequelize's internals. It works below Sequelize's transactions,
// at the connection manager, so that `afterCommit`, `parent`, CLS and hooks are Sequelize's own.
// test/isolation/sequelize-internals.test.mjs holds each assumption.
import type { Sequelize } from 'sequelize';
import { IsolationError, LeftoverWorkError } from './errors';
import { runManaged } from './flow';
import type { DriverSettings } from './leases/lease';

export interface AcquireOptions {
  /** The id of the transaction that the connection is for. */
  uuid?: string;
  useMaster?: boolean;
}

interface Manager {
  getConnection(options?: AcquireOptions): Promise<object>;
  releaseConnection(connection: object): unknown;
  /** Early releases of Sequelize 6 lack it. */
  destroyConnection?(connection: object): Promise<void>;
  close(): Promise<void>;
  _validate(connection: object): boolean;
  _connect(config: object): Promise<object>;
  _disconnect(connection: object): Promise<void>;
  /** PostgreSQL only. */
  getTypeParser?(...call: unknown[]): unknown;
  pool: { destroy(connection: object): unknown; destroyAllNow(): Promise<void> };
  config: { replication?: { write?: object } };
}

interface Query {
  connection: object;
  run(sql: string, parameters: unknown): Promise<unknown>;
  formatError(error: unknown, stack?: string): unknown;
}

interface Internals {
  connectionManager: Manager;
  dialect: { Query: new (...call: never[]) => Query };
  options: {
    dialectOptions?: { multipleStatements?: unknown; typeCast?: unknown };
  };
  hasHook(name: string): boolean;
  runHooks(name: string, ...details: unknown[]): Promise<void>;
}

const inside = (sequelize: Sequelize) => sequelize as unknown as Internals;

/** The instance's own connections, as they were before we stood in front of them. */
export interface RealPool extends DriverSettings {
  acquire(options?: AcquireOptions): Promise<object>;
  release(connection: object): unknown;
  destroy(connection: object): Promise<void>;
  isAlive(connection: object): boolean;
  /** Lends a connection from outside the pool, which may have none to spare. */
  aside(work: (connection: never) => Promise<unknown>): Promise<void>;
  closeIdle(): Promise<void>;
  close(): Promise<void>;
}

function parsersOf(manager: Manager, { dialectOptions }: Internals['options']): object {
  const { _typecast } = manager.constructor as { _typecast?: () => unknown };
  if (_typecast) return { typeCast: dialectOptions?.typeCast ?? _typecast.bind(manager) };
  return { types: { getTypeParser: manager.getTypeParser?.bind(manager) } };
}

export function realPoolOf(sequelize: Sequelize): RealPool {
  const { connectionManager: manager, options } = inside(sequelize);
  const { getConnection, releaseConnection, close } = manager;
  const isSqlite = sequelize.getDialect() === 'sqlite';
  const parsers = parsersOf(manager, options);
  const own = new WeakSet<object>();
  return {
    allowsScripts: !!options.dialectOptions?.multipleStatements,
    parsersOn: (connection) => (own.has(connection) ? undefined : parsers),
    async acquire(wanted) {
      const connection = await getConnection.call(manager, wanted);
      own.add(connection);
      return connection;
    },
    release: (connection) => releaseConnection.call(manager, connection),
    isAlive: (connection) =>
      isSqlite ? (connection as { open: boolean }).open : manager._validate(connection),
    async destroy(connection) {
      if (!isSqlite) return void (await Promise.allSettled([manager.pool.destroy(connection)]));
      const database = connection as {
        open: boolean;
        exec(sql: string, done: (error: unknown) => void): void;
      };
      if (!database.open) return;
      await new Promise((done) => database.exec('ROLLBACK', done));
      releaseConnection.call(manager, connection);
    },
    async aside(work) {
      const connection = await manager._connect(
        manager.config.replication?.write ?? manager.config,
      );
      await work(connection as never).finally(() => manager._disconnect(connection));
    },
    closeIdle: () => manager.pool.destroyAllNow(),
    close: () => close.call(manager),
  };
}

export interface Gate {
  acquire(options?: AcquireOptions): Promise<object>;
  release(connection: object): unknown;
  /** Returns nothing for a connection that is not a stand-in. */
  destroy(connection: object): Promise<void> | undefined;
  close(): Promise<void>;
  /** Sees each statement of Sequelize's, on whichever connection. */
  run(sql: string, connection: object, send: () => Promise<unknown>): Promise<unknown>;
}

export function installGate(sequelize: Sequelize, gate: Gate): void {
  const { connectionManager: manager, dialect } = inside(sequelize);
  const { destroyConnection } = manager;
  manager.getConnection = (options) => gate.acquire(options);
  manager.releaseConnection = (connection) => gate.release(connection);
  manager.close = () => gate.close();
  if (destroyConnection) {
    manager.destroyConnection = (connection) =>
      gate.destroy(connection) ?? destroyConnection.call(manager, connection);
  }

  dialect.Query = class Query extends dialect.Query {
    override run(sql: string, parameters: unknown) {
      return gate.run(sql, this.connection, () => super.run(sql, parameters));
    }

    override formatError(error: unknown, stack?: string) {
      const isOurs = error instanceof IsolationError || error instanceof LeftoverWorkError;
      return isOurs ? error : super.formatError(error, stack);
    }
  };

  // Only so that a statement from inside a managed callback can be told from another flow's.
  type Start = (this: Sequelize, ...call: unknown[]) => unknown;
  const transaction: Start = function (...call) {
    const follow = (part: unknown) =>
      typeof part === 'function'
        ? (started: { id: string }) => runManaged(started.id, () => part(started))
        : part;
    return (Object.getPrototypeOf(sequelize) as { transaction: Start }).transaction.apply(
      this ?? sequelize,
      call.map(follow),
    );
  };
  Object.defineProperty(sequelize, 'transaction', {
    value: transaction,
    configurable: true,
    writable: true,
  });
}

/** The pool's hooks run for a stand-in as they would for a connection. SQLite has no pool. */
export function poolHooksOf(sequelize: Sequelize): Internals['runHooks'] | undefined {
  const instance = inside(sequelize);
  const hasAny = instance.hasHook('beforePoolAcquire') || instance.hasHook('afterPoolAcquire');
  return hasAny && sequelize.getDialect() !== 'sqlite'
    ? instance.runHooks.bind(instance)
    : undefined;
}

export function closedError(): Error {
  return new Error(
    'ConnectionManager.getConnection was called after the connection manager was closed!',
  );
}
