import type { CopyAccess, Since, Snapshots, Way } from '../../restore/snapshots';
import { writtenTables, type Effects } from '../../restore/written-tables';
import { codeOf, type AdminConnection } from '../../drivers/admin-connection';
import { plainName } from '../../sql/mask';
import { keyFor } from './by-key';
import { EMPTY, isSequence, readContents, type Contents } from './contents';
import { readDefinitions, type Definitions } from '../definitions';
import { effectsOf } from './effects';
import { endWork } from './end-work';
import { movedTo, remembersDeletedRows, reshape } from './reshape';
import { quote } from '../syntax';

/** What snapshots need of the store. */
interface MysqlStore {
  evict(name: string): Promise<void>;
}

interface Snapshot {
  definitions: Definitions;
  effects: Effects;
  /** By table: the digest of its rows and, if it has any, the quoted name of a table with them. */
  rows: Map<string, { digest: string; count: number; source?: string }>;
}

/** The copy as it is now. */
interface Survey {
  definitions: Definitions;
  /** Of the tables that may have changed. */
  contents: Map<string, Contents>;
}

/** Our session stays out of the copy, so that whoever ends the copy's sessions spares its tables. */
const LEAVE = 'USE information_schema';

/** The goal, with each counter left as it is now unless it is behind. */
function withCountersOf(now: Definitions, goal: Definitions): Definitions {
  const tables = new Map(goal.tables);
  for (const [name, table] of tables) {
    const { counter } = now.tables.get(name) ?? {};
    if (BigInt(counter ?? 1) > BigInt(table.counter ?? 1)) tables.set(name, { ...table, counter });
  }
  return { ...goal, tables };
}

function goesByKey({ definitions, rows }: Snapshot, name: string): boolean {
  const table = definitions.tables.get(name);
  return !!table && keyFor(table, rows.get(name)!.count).length > 0;
}

const written = ({ snapshot: { effects, rows }, statements }: Since<Snapshot>) =>
  writtenTables(effects, statements, (name) => rows.get(name)?.count === 0);

/** Takes rows back from the template, or from temporary tables that only its own session sees. */
export class MysqlSnapshots implements Snapshots<Snapshot> {
  /** Temporary tables by what they hold. */
  private readonly kept = new Map<string, string>();
  private keptSoFar = 0;

  constructor(
    private readonly store: MysqlStore,
    private readonly connection: AdminConnection,
    private readonly copy: CopyAccess,
  ) {}

  async ofTemplate(template: string): Promise<Snapshot> {
    const { tables, digests, ...rest } = await this.copy.describeOnce(async () => {
      const definitions = await readDefinitions(this.connection, template);
      const contents = await readContents(this.connection, definitions);
      await this.connection.query(LEAVE);
      return { ...definitions, tables: [...definitions.tables], digests: [...contents] };
    });
    const definitions = movedTo(this.copy.name, { ...rest, tables: new Map(tables), events: [] });
    const rows: Snapshot['rows'] = new Map();
    for (const [name, { digest, count }] of digests) {
      rows.set(name, {
        digest,
        count,
        source: digest === EMPTY ? undefined : `${template}.${quote(name)}`,
      });
    }
    return { definitions, effects: effectsOf(definitions), rows };
  }

  async take(since: Since<Snapshot> | undefined): Promise<Snapshot> {
    const last = since?.snapshot;
    const names = since && written(since);
    const { definitions, contents } = await this.survey(last, names);
    const rows = new Map(last?.rows);
    for (const [name, { digest, count }] of contents) {
      const isSame = last?.definitions.tables.get(name)?.sql === definitions.tables.get(name)!.sql;
      if (isSame && rows.get(name)?.digest === digest) continue;
      const source = count > 0 ? await this.keep(definitions, name, digest, count) : undefined;
      rows.set(name, { digest, count, source });
    }
    await this.connection.query(LEAVE);
    return { definitions, effects: names ? last!.effects : effectsOf(definitions), rows };
  }

  async restore(goal: Snapshot, since: Since<Snapshot> | undefined): Promise<Way> {
    const names = since && written(since);
    if (names?.size === 0 && since?.snapshot === goal) return 'rows';
    try {
      return await this.restoreAmongOthers(goal, since, names);
    } catch (error) {
      // Our own connection may have been ended, or the test may have dropped the whole database.
      if (!/^ER_LOCK_(WAIT_TIMEOUT|DEADLOCK)$/.test(codeOf(error))) await this.recover(goal);
      else await this.evictOthers();
      await this.connection.query('SET lock_wait_timeout = 30');
      await this.putBack(goal, undefined, await this.survey(undefined, undefined), new Set());
      return 'comparison';
    } finally {
      await this.connection.query(`${LEAVE}; SET lock_wait_timeout = 30`);
    }
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  /** Rejects soon if another session is in the way. */
  private async restoreAmongOthers(
    goal: Snapshot,
    since: Since<Snapshot> | undefined,
    names: Set<string> | undefined,
  ): Promise<Way> {
    const last = since?.snapshot;
    const named = new Set(since?.statements?.flatMap(({ tables = [] }) => tables.map(plainName)));
    // Truncating takes the same lock, which costs more with each table that refers to this one.
    const unlocked = [...(names ?? [])].filter((name) => !this.mustTruncate(goal, name, named));
    await endWork(this.connection, this.copy.name, names && unlocked);
    // Comparing by key takes no longer than finding out that it is needed.
    const isUnread = (name: string): boolean =>
      named.has(name.toLowerCase()) && goesByKey(goal, name);
    const now = await this.survey(last, names, isUnread);
    const tookDdl = await this.putBack(goal, last, now, named);
    return !names ? 'comparison' : tookDdl ? 'ids' : 'rows';
  }

  /** `named` are the tables, in lower case, that statements are known to have written to. */
  private mustTruncate(goal: Snapshot, name: string, named: Set<string>): boolean {
    const table = goal.definitions.tables.get(name);
    if (!table || this.copy.keepsIds || !named.has(name.toLowerCase())) return false;
    return remembersDeletedRows(table) && !goesByKey(goal, name);
  }

  private putBack(
    goal: Snapshot,
    last: Snapshot | undefined,
    now: Survey,
    named: Set<string>,
  ): Promise<boolean> {
    const hasChanged = (name: string): boolean => {
      const digest = (now.contents.get(name) ?? last?.rows.get(name))?.digest;
      if (digest !== goal.rows.get(name)?.digest) return true;
      if (!now.contents.has(name)) return false;
      // Rows that came and went leave the digest as it was, and so do a sequence's cached values.
      const { sql } = now.definitions.tables.get(name)!;
      return isSequence(sql) || this.mustTruncate(goal, name, named);
    };
    const { keepsIds } = this.copy;
    return reshape(this.connection, now.definitions, {
      definitions: keepsIds ? withCountersOf(now.definitions, goal.definitions) : goal.definitions,
      keepsIds,
      hasChanged,
      rowsOf: (name) => goal.rows.get(name)?.source,
      countOf: (name) => goal.rows.get(name)!.count,
    });
  }

  private async survey(
    last: Snapshot | undefined,
    names: Set<string> | undefined,
    isUnread?: (name: string) => boolean,
  ): Promise<Survey> {
    const known = names && last?.definitions;
    const definitions = known ?? (await readDefinitions(this.connection, this.copy.name));
    const contents = await readContents(
      this.connection,
      definitions,
      names && [...names],
      isUnread,
    );
    const tables = new Map(definitions.tables);
    for (const [name, { counter }] of contents) tables.set(name, { ...tables.get(name)!, counter });
    return { definitions: { ...definitions, tables }, contents };
  }

  private async keep(definitions: Definitions, table: string, digest: string, count: number) {
    const { sql, columns } = definitions.tables.get(table)!;
    const keyColumns = keyFor(definitions.tables.get(table)!, count).join();
    const from = `${this.copy.name}.${quote(table)}`;
    const key = `${digest} ${sql}`;
    let source = this.kept.get(key);
    if (source && !isSequence(sql)) return source;
    if (isSequence(sql)) await this.flushSequence(from);
    source = `${this.copy.name}.factory_jest_kept_${this.keptSoFar++}`;
    await this.connection.query(
      `CREATE TEMPORARY TABLE ${source} ${keyColumns && `(PRIMARY KEY (${keyColumns}))`} SELECT ${columns} FROM ${from}`,
    );
    this.kept.set(key, source);
    return source;
  }

  /** Makes a sequence's row tell its next value, rather than the end of what the server has cached. */
  private async flushSequence(sequence: string): Promise<void> {
    const drawing = this.connection.query(`SELECT CAST(NEXTVAL(${sequence}) AS CHAR) AS next`);
    // One that has run out has nothing cached.
    const [row] = await drawing.catch(() => []);
    if (row) await this.connection.query(`ALTER SEQUENCE ${sequence} RESTART WITH ${row.next}`);
  }

  private async evictOthers(): Promise<void> {
    await this.connection.query(LEAVE);
    await this.copy.disconnect();
    await this.store.evict(this.copy.name);
  }

  private async recover({ definitions }: Snapshot): Promise<void> {
    const create = `CREATE DATABASE IF NOT EXISTS ${this.copy.name} COLLATE ${quote(definitions.collation)}`;
    await this.connection.query(create).catch(() => this.connection.close());
    this.kept.clear();
    await this.evictOthers();
  }
}
