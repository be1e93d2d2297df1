import { TransactionLostError } from '../errors';
import type { Engine, EngineSettings, Row } from '../rollback/engine';
import type { Statement } from '../rollback/statement';
import { keepingCounters } from './counters';
import { call, type SqliteConnection } from './drivers/sqlite3';
import { plain } from './plain';

/** SQLite's counters are rows like any other, and a query of its cannot write. */
export class SqliteEngine implements Engine {
  readonly plain = plain;
  readonly undoesSettings = false;
  readonly overdue = [];
  private connection!: SqliteConnection;

  constructor(private readonly settings: EngineSettings) {}

  async open(connection: object): Promise<void> {
    this.connection = connection as SqliteConnection;
  }

  async close(): Promise<void> {}

  select(sql: string): Promise<Row[]> {
    return this.query(this.connection, sql).catch((error: unknown) => {
      throw new TransactionLostError(error);
    }) as Promise<Row[]>;
  }

  runReadOnly(statement: Statement): Promise<unknown> {
    return statement.send(this.connection);
  }

  begin(): Promise<void> {
    return this.exec('BEGIN');
  }

  run(statement: Statement): Promise<unknown> {
    return statement.send(this.connection).catch(async (error: unknown) => {
      // Some errors end the whole transaction, and only then does BEGIN succeed.
      const hasEnded = await this.begin().then(
        () => true,
        () => !this.connection.open,
      );
      throw hasEnded ? new TransactionLostError(error) : error;
    });
  }

  runNested(statement: Statement): Promise<unknown> {
    return this.run(statement);
  }

  async rollBack(): Promise<void> {
    const { keepsIds, isShared } = this.settings;
    const keeping = keepsIds && !isShared && (await keepingCounters((sql) => this.select(sql)));
    await this.exec(`ROLLBACK; ${keeping || ''}`);
  }

  commit(): Promise<void> {
    return this.exec('COMMIT');
  }

  query(connection: object, sql: string, values: unknown = []): Promise<unknown> {
    return call((done) => (connection as SqliteConnection).all(sql, values, done));
  }

  async cancel(connection: object): Promise<void> {
    (connection as SqliteConnection).interrupt();
  }

  /** Unlike other calls, this one waits for the pragmas that an ORM sends and does not await. */
  private async exec(sql: string): Promise<void> {
    await call((done) => this.connection.exec(sql, done)).catch((error: unknown) => {
      throw new TransactionLostError(error);
    });
  }
}
