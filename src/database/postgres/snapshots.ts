import type { Snapshots, CopyAccess, Restore, Store } from '../template/store';
import type { AdminConnection } from '../connection/admin-connection';
import { POSITION, relations, ROWS_DIGEST, schemaDigest, valueOfEach } from './digests';
import { quoteText } from './syntax';
import { rewriteTables } from './rewrite-tables';

/** What snapshots need of the store. */
interface PostgresStore extends Pick<Store, 'clone' | 'drop'> {
  evict(name: string, condition?: string): Promise<number>;
}

interface Contents {
  digest: string;
  /** The text of an array of the table's rows. */
  rows: string;
}

/**
 * Puts back the rows of the tables that changed, which is quick and leaves connections open. Only
 * after DDL is the whole database replaced, by a clone of one that has the noted schema.
 */
export class PostgresSnapshots implements Snapshots {
  /** Databases by the digest of their schema. */
  private readonly schemas = new Map<string, string>();
  /** What was last read of each table, so that seed rows are fetched once. */
  private readonly known = new Map<string, Contents>();

  constructor(
    private readonly store: PostgresStore,
    private readonly connection: AdminConnection,
    private readonly copy: CopyAccess,
  ) {}

  async take(): Promise<Restore> {
    const { connection } = this;
    const schema = await schemaDigest(connection);
    const base = this.schemas.get(schema) ?? (await this.keepSchema());
    this.schemas.set(schema, base);
    const tables = await this.readTables();
    const sequences = await valueOfEach(connection, await relations(connection, 'S'), POSITION);

    return async () => {
      await this.endTransactions();
      if ((await schemaDigest(connection)) !== schema) await this.replaceWith(base);
      const digests = await valueOfEach(connection, [...tables.keys()], ROWS_DIGEST);
      const changed = [...tables.keys()].filter(
        (table) => digests.get(table) !== tables.get(table)?.digest,
      );
      await rewriteTables(connection, changed, (table) => tables.get(table)?.rows);
      const resets = [...sequences].map(([name, at]) => `(setval(${quoteText(name)}, ${at}))`);
      if (resets.length > 0) await connection.query(`VALUES ${resets.join(', ')}`);
    };
  }

  async close(): Promise<void> {
    await this.connection.close();
    for (const base of this.schemas.values()) {
      if (base !== this.copy.template) await this.store.drop(base).catch(() => undefined);
    }
  }

  private async readTables(): Promise<Map<string, Contents>> {
    const { connection, known } = this;
    const digests = await valueOfEach(connection, await relations(connection, 'r'), ROWS_DIGEST);
    const unread = [...digests.keys()].filter(
      (name) => known.get(name)?.digest !== digests.get(name),
    );
    const all = "coalesce(array_agg(ROW(t.*)::text), '{}')::text";
    const read = await valueOfEach(connection, unread, all);
    const tables = new Map<string, Contents>();
    for (const [name, digest] of digests) {
      const contents = { digest, rows: read.get(name) ?? known.get(name)?.rows ?? '{}' };
      for (const map of [tables, known]) map.set(name, contents);
    }
    return tables;
  }

  private async keepSchema(): Promise<string> {
    const { name, template } = this.copy;
    if (template && this.schemas.size === 0) return template;
    const spare = this.copy.spareName();
    await this.leave();
    await this.store.evict(name);
    await this.store.clone(name, spare);
    return spare;
  }

  private async replaceWith(base: string): Promise<void> {
    await this.leave();
    await this.store.drop(this.copy.name);
    await this.store.clone(base, this.copy.name);
  }

  private async leave(): Promise<void> {
    await this.copy.disconnect();
    await this.connection.close();
  }

  /** One that the test left open holds locks, and might still commit. */
  private async endTransactions(): Promise<void> {
    const atWork = "state <> 'idle'";
    while ((await this.store.evict(this.copy.name, atWork)) > 0) {
      await this.connection.query('SELECT pg_sleep(0.005)');
    }
  }
}
