import type { Scratch } from '../provision/redirect';
import type { Engine, Profile } from './engines/engine';
import { MysqlEngine } from './engines/mysql';
import { PostgresEngine } from './engines/postgres';
import { SqliteEngine } from './engines/sqlite';
import { runAsOurs } from './flow';
import type { Line } from './leases/lease';
import { leaseMariadb, leaseMysql } from './leases/mysql';
import { leasePostgres } from './leases/postgres';
import { leaseSqlite } from './leases/sqlite';
import type { RealPool } from './sequelize-internals';

export function engineFor(scratch: Scratch): Engine {
  if (scratch.dialect === 'sqlite') return new SqliteEngine(scratch.inMemory);
  if (scratch.dialect === 'postgres') return new PostgresEngine(scratch);
  return new MysqlEngine(scratch.dialect, scratch);
}

/** One instance's real connections, and the stand-ins for them. */
export class Source {
  /** Known once the instance has connected. */
  profile: Profile | undefined;
  private introduction: Promise<void> | undefined;

  constructor(
    private readonly dialect: Scratch['dialect'],
    readonly pool: RealPool,
    private readonly engine: Engine,
  ) {}

  async take(): Promise<object> {
    const uuid = 'factory-jest';
    const connection = await runAsOurs(() => this.pool.acquire({ uuid, useMaster: true }));
    // On SQLite, Sequelize closes a connection only if it has the name that it was taken under.
    if (this.dialect === 'sqlite') Object.assign(connection, { uuid });
    try {
      this.profile ??= await this.engine.profileOf(connection as never);
    } catch (error) {
      await this.pool.destroy(connection);
      throw error;
    }
    return connection;
  }

  /**
   * Connects once, for an instance that will use another's connection. Its login is checked, it
   * learns the server's version and types, and we learn how it sets its sessions up.
   */
  introduce(): Promise<void> {
    if (this.dialect === 'sqlite') this.profile = {};
    if (this.profile) return Promise.resolve();
    return (this.introduction ??= this.take()
      .then((connection) => void this.pool.release(connection))
      .finally(() => (this.introduction = undefined)));
  }

  lease(connection: object, line: Line): object {
    const { dialect, pool } = this;
    if (dialect === 'sqlite') return leaseSqlite(connection, line);
    if (dialect === 'postgres') return leasePostgres(connection, line, pool);
    return (dialect === 'mysql' ? leaseMysql : leaseMariadb)(connection, line, pool);
  }
}
