// Every reach of the isolation into Sequelize's internals. It works below Sequelize's transactions,
// at the connection manager, so that `afterCommit`, `parent`, CLS and hooks are Sequelize's own.
// test/isolation/sequelize-internals.test.mjs holds each assumption.
import type { Sequelize } from 'sequelize';
import { IsolationError, LeftoverWorkError } from '../../../database/errors';
import { runManaged } from '../../../database/work/flow';
import { keepDriversTicking } from '../../../database/work/driver-ticks';
import type { Purpose, RealPool } from '../../../database/rollback/pool';
import type { Router } from '../../../database/isolation/router';
import { syntaxOf } from './syntax';
import { dialectOf } from './target';

interface AcquireOptions {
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
  /** Where the database is a file: the open connections, by name. */
  connections: Record<string, object>;
  pool: { destroy(connection: object): unknown; destroyAllNow(): Promise<void> };
  config: { username?: string; replication?: { write?: { username?: string } } };
}

interface Query {
  connection: object;
  run(sql: string, parameters: unknown): Promise<unknown>;
  formatError(error: unknown, stack?: string): unknown;
}

interface Internals {
  connectionManager: Manager;
  dialect: { Query: new (...call: never[]) => Query };
  options: Record<string, unknown>;
  hasHook(name: string): boolean;
  runHooks(name: string, ...details: unknown[]): Promise<void>;
}

const inside = (sequelize: Sequelize) => sequelize as unknown as Internals;

const CONNECTION_OPTIONS = [
  'dialectOptions',
  'timezone',
  'keepDefaultTimezone',
  'standardConformingStrings',
  'foreignKeys',
  'native',
];

/** A query passes all of its options on, and a transaction its id. */
function purposeOf(wanted: AcquireOptions | undefined): Purpose {
  if (wanted && 'logging' in wanted) return 'statement';
  return wanted?.uuid && wanted.uuid !== 'default' ? 'transaction' : 'driver';
}

export function realPoolOf(sequelize: Sequelize, inMemory = false): RealPool {
  const instance = inside(sequelize);
  const { connectionManager: manager, options } = instance;
  const { getConnection, releaseConnection, close } = manager;
  // Connections to a file are kept by name, and not in a pool.
  const isFile = !dialectOf(sequelize).hasServer;
  const closeFile = (connection: object) => {
    const name = Object.keys(manager.connections).find(
      (key) => manager.connections[key] === connection,
    );
    // Sequelize closes one only if it has the name that it was taken under.
    if (name) releaseConnection.call(manager, Object.assign(connection, { uuid: name }));
  };
  // The copy of `:memory:` is a file, which would give each transaction a connection of its own.
  const acquire = (wanted?: AcquireOptions) => getConnection.call(manager, inMemory ? {} : wanted);
  if (!isFile) keepDriversTicking(/[\\/]sequelize-pool[\\/]lib[\\/]/);
  return {
    purposeOf,
    transactionOf: (wanted: AcquireOptions | undefined) => wanted?.uuid,
    transactionKey: 'uuid',
    syntax: syntaxOf(dialectOf(sequelize)),
    settings: () => [
      (manager.config.replication?.write ?? manager.config).username,
      ...CONNECTION_OPTIONS.map((name) => options[name]),
    ],
    hasOwnSetup: () => instance.hasHook('beforeConnect') || instance.hasHook('afterConnect'),
    causeOf: (error) => (error as { parent?: object } | undefined)?.parent ?? error ?? {},
    hooks() {
      const hasAny = instance.hasHook('beforePoolAcquire') || instance.hasHook('afterPoolAcquire');
      if (isFile || !hasAny) return undefined;
      return {
        before: (wanted) => instance.runHooks('beforePoolAcquire', wanted),
        after: (connection, wanted) => instance.runHooks('afterPoolAcquire', connection, wanted),
      };
    },
    closedError: () =>
      new Error(
        'ConnectionManager.getConnection was called after the connection manager was closed!',
      ),
    acquire,
    acquireWriter: () => acquire({ useMaster: true }),
    release: (connection) => inMemory || releaseConnection.call(manager, connection),
    isAlive: (connection) =>
      isFile ? (connection as { open: boolean }).open : manager._validate(connection),
    async destroy(connection) {
      if (!isFile) return void (await Promise.allSettled([manager.pool.destroy(connection)]));
      const database = connection as {
        open: boolean;
        exec(sql: string, done: (error: unknown) => void): void;
      };
      if (!database.open) return;
      await new Promise((done) => database.exec('ROLLBACK', done));
      if (connection !== manager.connections.default) closeFile(connection);
    },
    async aside(work) {
      const connection = await manager._connect(
        manager.config.replication?.write ?? manager.config,
      );
      await work(connection as never).finally(() => manager._disconnect(connection));
    },
    async renew(held) {
      if (!isFile) return manager.pool.destroyAllNow();
      for (const one of Object.values(manager.connections)) if (!held.includes(one)) closeFile(one);
    },
    closeIdle: () => manager.pool.destroyAllNow(),
    close: () => close.call(manager),
  };
}

export function installRouter(sequelize: Sequelize, router: Router): void {
  const { connectionManager: manager, dialect } = inside(sequelize);
  const { destroyConnection } = manager;
  manager.getConnection = (options) => router.acquire(options);
  manager.releaseConnection = (connection) => router.release(connection);
  manager.close = () => router.close();
  if (destroyConnection) {
    manager.destroyConnection = (connection) =>
      router.destroy(connection) ?? destroyConnection.call(manager, connection);
  }

  dialect.Query = class Query extends dialect.Query {
    private isRouted = false;

    override run(sql: string, parameters: unknown) {
      // MySQL's `showWarnings` runs a second statement from inside the first.
      if (this.isRouted) return super.run(sql, parameters);
      const held = this.connection;
      return router.run(held, sql, parameters, (connection, text = sql) => {
        [this.connection, this.isRouted] = [connection, true];
        const putBack = () => ([this.connection, this.isRouted] = [held, false]);
        return super.run(text, parameters).finally(putBack);
      });
    }

    override formatError(error: unknown, stack?: string) {
      const isOurs = error instanceof IsolationError || error instanceof LeftoverWorkError;
      return isOurs ? error : super.formatError(error, stack);
    }
  };

  // So that a transaction that starts inside a managed one's callback does not wait for its turn.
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
