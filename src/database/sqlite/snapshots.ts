import { fs } from '../builtins';
import type { Snapshots, CopyAccess, Restore } from '../template/store';
import { fileOf } from './files';

type Callback = (error: Error | null) => void;

/** The part of the sqlite3 package that we use. */
export interface SqliteDriver {
  OPEN_READWRITE: number;
  Database: new (file: string, mode: number, opened: Callback) => SqliteConnection;
}

export interface SqliteConnection {
  open: boolean;
  exec(sql: string, done: Callback): void;
  close(done: Callback): void;
  interrupt(): void;
  backup(...args: [file: string, from: 'main', to: 'main', toFile: boolean, started: Callback]): {
    step(pages: number, done: Callback): void;
    finish(done: Callback): void;
  };
}

function call(start: (done: Callback) => void): Promise<void> {
  return new Promise((resolve, reject) => start((error) => (error ? reject(error) : resolve())));
}

/** Goes through SQLite's backup API, which connections that stay open notice like any commit. */
export class SqliteSnapshots implements Snapshots {
  constructor(
    private readonly driver: SqliteDriver,
    private readonly folder: string,
    private readonly copy: CopyAccess,
  ) {}

  async take(): Promise<Restore> {
    const noted = fileOf(this.folder, this.copy.spareName());
    await this.transfer(fileOf(this.folder, this.copy.name), noted);
    return async () => {
      await Promise.allSettled((this.copy.connections() as SqliteConnection[]).map(abandonWork));
      await this.transfer(noted, fileOf(this.folder, this.copy.name));
      fs.rmSync(noted, { force: true });
    };
  }

  async close(): Promise<void> {}

  private async transfer(from: string, to: string): Promise<void> {
    const { Database, OPEN_READWRITE } = this.driver;
    if (!fs.existsSync(to)) fs.writeFileSync(to, '');
    let destination!: SqliteConnection;
    await call((done) => (destination = new Database(to, OPEN_READWRITE, done)));
    try {
      await call((done) => destination.exec('PRAGMA synchronous = OFF', done));
      let backup!: ReturnType<SqliteConnection['backup']>;
      await call((done) => (backup = destination.backup(from, 'main', 'main', false, done)));
      await call((done) => backup.step(-1, done)).finally(() =>
        call((done) => backup.finish(done)),
      );
    } finally {
      await call((done) => destination.close(done));
    }
  }
}

async function abandonWork(connection: SqliteConnection): Promise<void> {
  connection.interrupt();
  await call((done) => connection.exec('ROLLBACK', done));
}
