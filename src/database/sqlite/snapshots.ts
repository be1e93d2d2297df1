import { fs } from '../builtins';
import type { CopyAccess, Since, Snapshots, Way } from '../restore/snapshots';
import { writtenTables } from '../restore/written-tables';
import type { Store } from '../store/store';
import { keepingCounters } from './counters';
import { fileOf } from './files';
import { call, type SqliteConnection } from './drivers/sqlite3';
import { OwnConnection } from './own-connection';
import { copyBack, readTables, type Tables } from './tables';

/** A whole database, in a file of its own. */
interface Snapshot {
  file: string;
  tables: Tables;
  /** The one journal mode that is stored in the file. */
  isWal: boolean;
}

/** Pragmas that only read, or that last no longer than their connection. */
const HARMLESS_PRAGMA =
  /^\s*pragma\s+(?:\w+\.)?(?:foreign_key\w+|defer_foreign_keys|read_uncommitted|busy_timeout|synchronous|cache_size|temp_store|mmap_size|(?:table|index)_(?:x?info|list))\b/;

/** Copies the written tables back from the snapshot's file, or in doubt every page of it. */
export class SqliteSnapshots implements Snapshots<Snapshot> {
  private readonly connection: OwnConnection;
  private readonly files = new Set<string>();

  constructor(
    private readonly store: Pick<Store, 'clone'>,
    private readonly driver: object,
    private readonly folder: string,
    private readonly copy: CopyAccess,
  ) {
    this.connection = new OwnConnection(driver, fileOf(folder, copy.name));
  }

  /** Opening the template itself would put other files beside it, while others clone it. */
  async ofTemplate(template: string): Promise<Snapshot> {
    const name = this.copy.spareName();
    await this.store.clone(template, name);
    const file = fileOf(this.folder, name);
    const describe = () => this.inside(file, describeFile);
    this.files.add(file);
    return { file, ...(await this.copy.describeOnce(describe)) };
  }

  async take(since: Since<Snapshot> | undefined): Promise<Snapshot> {
    const file = fileOf(this.folder, this.copy.spareName());
    fs.writeFileSync(file, '');
    this.files.add(file);
    await this.inside(file, (spare) => spare.overwriteWith(fileOf(this.folder, this.copy.name)));
    if (since && written(since)) return { ...since.snapshot, file };
    return { file, ...(await this.inside(file, describeFile)) };
  }

  async restore(goal: Snapshot, since: Since<Snapshot> | undefined): Promise<Way> {
    await Promise.allSettled((this.copy.connections() as SqliteConnection[]).map(abandonWork));
    const names = since?.snapshot === goal ? written(since) : undefined;
    if (names?.size === 0) return 'rows';
    const { connection, copy } = this;
    const keeping = copy.keepsIds && (await keepingCounters((sql) => connection.all(sql)));
    try {
      if (!(names && (await this.restoreTables(goal, [...names])))) await this.restoreFile(goal);
      if (keeping && goal.tables.hasCounters) await connection.exec(keeping);
      return names || since?.snapshot !== goal ? 'rows' : 'comparison';
    } finally {
      // Under WAL even an idle connection would keep the application from changing the mode.
      if (goal.isWal) await connection.close();
    }
  }

  discard({ file }: Pick<Snapshot, 'file'>): void {
    try {
      for (const part of ['', '-wal', '-shm']) fs.rmSync(file + part, { force: true });
      this.files.delete(file);
    } catch {
      // Windows keeps a file that is still attached.
    }
  }

  async close(): Promise<void> {
    await this.connection.close();
    for (const file of this.files) this.discard({ file });
  }

  private async restoreTables({ file, tables }: Snapshot, names: string[]): Promise<boolean> {
    const script = copyBack(tables, names);
    if (!script) return false;
    try {
      await this.connection.attach(file);
      await this.connection.exec(script);
      return true;
    } catch {
      // An index may need a function or a collation that only the application's connections have.
      return false;
    }
  }

  private async restoreFile({ file, isWal }: Snapshot): Promise<void> {
    const { connection } = this;
    await connection.close();
    if ((await usesWal(connection)) && !isWal) {
      await this.copy.disconnect();
      // A connection that is not ours to close keeps the mode, and the rows still go back.
      await connection.exec('PRAGMA journal_mode = DELETE').catch(() => undefined);
    }
    await connection.overwriteWith(file).catch(async () => {
      // A connection in exclusive locking mode keeps its lock until it closes.
      await this.copy.disconnect();
      await connection.overwriteWith(file);
    });
    // The pages of a file in WAL mode bring that mode with them.
    if (await usesWal(connection)) await connection.close();
  }

  private inside<Result>(
    file: string,
    work: (own: OwnConnection) => Promise<Result>,
  ): Promise<Result> {
    const connection = new OwnConnection(this.driver, file);
    return work(connection).finally(() => connection.close());
  }
}

function written({ snapshot, statements }: Since<Snapshot>): Set<string> | undefined {
  const relevant = statements?.filter(
    ({ masked, parts }) => parts || !HARMLESS_PRAGMA.test(masked),
  );
  return writtenTables(snapshot.tables.effects, relevant);
}

async function usesWal(connection: OwnConnection): Promise<boolean> {
  const [row] = await connection.all<{ journal_mode: string }>('PRAGMA main.journal_mode');
  return row.journal_mode === 'wal';
}

async function describeFile(connection: OwnConnection): Promise<Omit<Snapshot, 'file'>> {
  return { tables: await readTables(connection), isWal: await usesWal(connection) };
}

async function abandonWork(connection: SqliteConnection): Promise<void> {
  connection.interrupt();
  await call((done) => connection.exec('ROLLBACK', done));
}
