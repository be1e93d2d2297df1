import type { Scratch } from '../provision/redirect';
import type { Engine } from './engines/engine';
import { MysqlEngine } from './engines/mysql';
import type { Tables } from './engines/mysql-counters';
import { PostgresEngine } from './engines/postgres';
import { SqliteEngine } from './engines/sqlite';
import { runAsOurs } from './flow';
import type { Line } from './leases/lease';
import { leaseMariadb, leaseMysql } from './leases/mysql';
import { leasePostgres } from './leases/postgres';
import { leaseSqlite } from './leases/sqlite';
import type { RealPool } from './sequelize-internals';

/** A real connection that we hold. */
export interface Held {
  readonly connection: object;
  readonly engine: Engine;
  isAlive(): boolean;
  release(): void;
  destroy(): Promise<void>;
  aside(work: (connection: never) => Promise<unknown>): Promise<void>;
}

/** Where one instance's real connections come from, and what its driver's look like. */
export interface Source {
  take(): Promise<Held>;
  lease(connection: object, line: Line): object;
}

interface Driver {
  engine(connection: never): Engine & { open(): Promise<void> };
  lease: Source['lease'];
}

const mysqlTables = new WeakMap<Scratch, Tables>();

function driverFor(scratch: Scratch, pool: RealPool): Driver {
  const { dialect } = scratch;
  if (dialect === 'sqlite') {
    return {
      engine: (connection) => new SqliteEngine(connection, scratch.inMemory),
      lease: leaseSqlite,
    };
  }
  if (dialect === 'postgres') {
    return {
      engine: (connection) => new PostgresEngine(connection, scratch.shared),
      lease: leasePostgres,
    };
  }
  const tables = mysqlTables.get(scratch) ?? new Map();
  mysqlTables.set(scratch, tables);
  const lease = dialect === 'mysql' ? leaseMysql : leaseMariadb;
  return {
    engine: (connection) => new MysqlEngine(connection, dialect, scratch.shared, tables),
    lease: (connection, line) => lease(connection, line, pool.allowsScripts),
  };
}

export function sourceFor(scratch: Scratch, pool: RealPool): Source {
  const driver = driverFor(scratch, pool);
  return {
    lease: driver.lease,
    async take() {
      const connection = await runAsOurs(() =>
        pool.acquire({ uuid: 'factory-jest', useMaster: true }),
      );
      // On SQLite, Sequelize closes a connection only if it has the name that it was taken under.
      if (scratch.dialect === 'sqlite') Object.assign(connection, { uuid: 'factory-jest' });
      const engine = driver.engine(connection as never);
      const destroy = () => pool.destroy(connection);
      await engine.open().catch(async (error: unknown) => {
        await destroy();
        throw error;
      });
      return {
        connection,
        engine,
        isAlive: () => pool.isAlive(connection),
        release: () => pool.release(connection),
        destroy,
        aside: (work) => runAsOurs(() => pool.aside(work)),
      };
    },
  };
}
