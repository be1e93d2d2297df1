import type { Keeper, KeptCopy, Restore } from '../../provision/types';
import type { Session } from '../server/session';
import { POSITION, relations, ROWS_DIGEST, schemaDigest, valueOfEach } from './catalog';
import { quoteText } from './link';
import { rewriteTables } from './rewrite-tables';
import type { PostgresStore } from './store';

interface Contents {
  digest: string;
  /** The text of an array of the table's rows. */
  rows: string;
}

/**
 * Puts back the rows of the tables that changed, which is quick and leaves connections open. Only
 * after DDL is the whole database replaced, by a clone of one that has the noted schema.
 */
export class PostgresKeeper implements Keeper {
  /** Databases by the digest of their schema. */
  private readonly schemas = new Map<string, string>();
  /** What was last read of each table, so that seed rows are fetched once. */
  private readonly known = new Map<string, Contents>();

  constructor(
    private readonly store: PostgresStore,
    private readonly session: Session,
    private readonly copy: KeptCopy,
  ) {}

  async note(): Promise<Restore> {
    const { session } = this;
    const schema = await schemaDigest(session);
    const base = this.schemas.get(schema) ?? (await this.keepSchema());
    this.schemas.set(schema, base);
    const tables = await this.readTables();
    const sequences = await valueOfEach(session, await relations(session, 'S'), POSITION);

    return async () => {
      await this.endTransactions();
      if ((await schemaDigest(session)) !== schema) await this.replaceWith(base);
      const digests = await valueOfEach(session, [...tables.keys()], ROWS_DIGEST);
      const changed = [...tables.keys()].filter(
        (table) => digests.get(table) !== tables.get(table)?.digest,
      );
      await rewriteTables(session, changed, (table) => tables.get(table)?.rows);
      const resets = [...sequences].map(([name, at]) => `(setval(${quoteText(name)}, ${at}))`);
      if (resets.length > 0) await session.query(`VALUES ${resets.join(', ')}`);
    };
  }

  async close(): Promise<void> {
    await this.session.close();
    for (const base of this.schemas.values()) {
      if (base !== this.copy.template) await this.store.drop(base).catch(() => undefined);
    }
  }

  private async readTables(): Promise<Map<string, Contents>> {
    const { session, known } = this;
    const digests = await valueOfEach(session, await relations(session, 'r'), ROWS_DIGEST);
    const unread = [...digests.keys()].filter(
      (name) => known.get(name)?.digest !== digests.get(name),
    );
    const all = "coalesce(array_agg(ROW(t.*)::text), '{}')::text";
    const read = await valueOfEach(session, unread, all);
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
    await this.session.close();
  }

  /** One that the test left open holds locks, and might still commit. */
  private async endTransactions(): Promise<void> {
    const atWork = "state <> 'idle'";
    while ((await this.store.evict(this.copy.name, atWork)) > 0) {
      await this.session.query('SELECT pg_sleep(0.005)');
    }
  }
}
