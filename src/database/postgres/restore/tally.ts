// Where statements do not tell what they wrote, the server's statistics do. Its counts only grow,
// and include writes that were rolled back, so a relation whose count stands was not written.
import type { AdminConnection } from '../../drivers/admin-connection';
import type { CopyAccess } from '../../restore/snapshots';

/** Stands for the id of any of the server's own tables, which hold the definitions. */
export const CATALOGUE = '';

/** What other sessions have handed in, and what ours has yet to. */
const sumOf = (counts: string[]): string =>
  counts.map((count) => `pg_stat_get_${count}(oid) + pg_stat_get_xact_${count}(oid)`).join(' + ');

// A sequence has no count of writes, so its reads stand in. TRUNCATE and REFRESH give a new file.
// The counts start again with a new copy, or when they are reset.
const READ = `SELECT (SELECT concat(oid, ' ', pg_stat_get_db_stat_reset_time(oid)) FROM pg_database
    WHERE datname = current_database()) AS era, json_object_agg(id, tally)::text AS tallies
  FROM (SELECT CASE WHEN relnamespace = 'pg_catalog'::regnamespace THEN '${CATALOGUE}'
      ELSE format('%s.%I', relnamespace::regnamespace, relname) END AS id,
    max(relfilenode) || ' ' || sum(CASE relkind WHEN 'S' THEN ${sumOf(['blocks_fetched'])}
      ELSE ${sumOf(['tuples_inserted', 'tuples_updated', 'tuples_deleted'])} END) AS tally
    FROM pg_class WHERE relkind IN ('r', 'm', 'S') AND oid <> 'pg_statistic'::regclass GROUP BY 1) t
  HAVING current_setting('track_counts')::bool AND current_setting('server_version_num')::int >= 150000`;

/** Another role's session shows no state, and autovacuum's no role. */
const SESSIONS = `SELECT pid, state FROM pg_stat_get_activity(NULL)
  WHERE pid <> pg_backend_pid() AND usesysid IS NOT NULL
    AND datid = (SELECT oid FROM pg_database WHERE datname = current_database())`;

/** A session otherwise keeps its counts for some seconds, or until it ends. */
const HAND_IN = 'SELECT pg_backend_pid(), pg_stat_force_next_flush()';

interface Reading {
  era: string;
  tallies: Record<string, string>;
}

export class Tally {
  /** From a moment at which the copy's state was known. An older one only names more relations. */
  private noted: Reading | undefined;
  private wasAsked = false;

  constructor(
    private readonly connection: AdminConnection,
    private readonly copy: CopyAccess,
  ) {}

  async note(): Promise<void> {
    [this.noted, this.wasAsked] = [await this.read(), false];
  }

  /** Where statements tell enough, it is not worth keeping up. */
  async noteIfAsked(): Promise<void> {
    if (this.wasAsked) await this.note();
  }

  /**
   * The ids of the relations that may have been written since the note. Gives nothing unless every
   * session has handed its counts in. No other statement may be sent to the copy meanwhile.
   */
  async written(): Promise<Set<string> | undefined> {
    const { noted } = this;
    this.wasAsked = true;
    const now = noted && (await this.collect()) ? await this.read() : undefined;
    if (!now || now.era !== noted!.era) return undefined;
    return new Set(Object.keys(now.tallies).filter((id) => now.tallies[id] !== noted!.tallies[id]));
  }

  private async collect(): Promise<boolean> {
    const sessions = await this.connection.query(SESSIONS);
    if (sessions.some(({ state }) => state !== 'idle')) return false;
    const pids = sessions.map(({ pid }) => pid);
    const answers = await this.copy.askIdle(pids, HAND_IN);
    return pids.every((pid) => answers.includes(pid));
  }

  private async read(): Promise<Reading | undefined> {
    const [row] = await this.connection.query(READ);
    return row && { era: row.era, tallies: JSON.parse(row.tallies) as Reading['tallies'] };
  }
}
