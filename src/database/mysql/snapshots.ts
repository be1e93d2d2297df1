import type { Snapshots, CopyAccess, Restore } from '../template/store';
import { codeOf, type AdminConnection } from '../connection/admin-connection';
import { readChecksums, readDefinitions } from './definitions';
import { quote } from './syntax';
import { reshape } from './reshape';

/** What snapshots need of the store. */
interface MysqlStore {
  evict(name: string, own: AdminConnection): Promise<void>;
}

/** Keeps the noted rows in temporary tables, which only its own session sees. */
export class MysqlSnapshots implements Snapshots {
  /** Temporary tables by what they hold, so that seed rows are copied once. */
  private readonly kept = new Map<string, string>();

  constructor(
    private readonly store: MysqlStore,
    private readonly connection: AdminConnection,
    private readonly copy: CopyAccess,
  ) {}

  async take(): Promise<Restore> {
    const { connection, copy } = this;
    const definitions = await readDefinitions(connection, copy.name);
    const checksums = await readChecksums(connection, definitions);
    const rows = new Map<string, string>();
    for (const [name, { sql, columns }] of definitions.tables) {
      const checksum = checksums.get(name);
      if (checksum !== '0') rows.set(name, await this.keep(name, columns, `${checksum} ${sql}`));
    }

    return async () => {
      await this.endTransactions();
      const current = await readDefinitions(connection, copy.name);
      const now = await readChecksums(connection, current);
      await reshape(connection, current, {
        definitions,
        hasChanged: (table) => now.get(table) !== checksums.get(table),
        rowsOf: (table) => rows.get(table),
      });
    };
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private async keep(table: string, columns: string, contents: string): Promise<string> {
    let name = this.kept.get(contents);
    if (name) return name;
    name = `factory_jest_kept_${this.kept.size}`;
    await this.connection.query(
      `CREATE TEMPORARY TABLE ${name} SELECT ${columns} FROM ${quote(table)}`,
    );
    this.kept.set(contents, name);
    return name;
  }

  /**
   * One that the test left open holds locks, and might still commit. Listing transactions takes
   * the PROCESS privilege, but any that matters keeps us from locking the tables.
   */
  private async endTransactions(): Promise<void> {
    const { connection, copy } = this;
    const tables = await connection.query(
      `SELECT table_name AS name FROM information_schema.tables
       WHERE table_schema = ? AND table_type = 'BASE TABLE'`,
      [copy.name],
    );
    if (tables.length === 0) return;
    await connection.query('SET lock_wait_timeout = 0');
    try {
      await connection.query(
        `LOCK TABLES ${tables.map(({ name }) => `${quote(name)} WRITE`).join()}`,
      );
      await connection.query('UNLOCK TABLES');
    } catch (error) {
      if (!/^ER_LOCK_(WAIT_TIMEOUT|DEADLOCK)$/.test(codeOf(error))) throw error;
      await copy.disconnect();
      await this.store.evict(copy.name, connection);
    } finally {
      await connection.query('SET lock_wait_timeout = 30');
    }
  }
}
