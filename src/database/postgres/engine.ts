import { cannotUndo, messageOf, TransactionLostError } from '../errors';
import {
  WOULD_WRITE,
  type Engine,
  type EngineSettings,
  type Lender,
  type Row,
} from '../rollback/engine';
import type { Statement } from '../rollback/statement';
import { PostgresCounters } from './counters';
import { plain } from './plain';

interface Answer {
  command: string;
  rows: Row[];
}

interface PostgresConnection {
  readonly processID: number;
  query(sql: string, values?: unknown): Promise<Answer | Answer[]>;
}

/** An error aborts the whole transaction, so this savepoint always stands after the last write. */
const GUARD = 'factory_jest_guard';
const READ_ONLY = 'default_transaction_read_only';
const REFUSED_AS_READ_ONLY = '25006';
/** Errors that a statement gets only because our transaction is around it. */
const REFUSED_IN_TRANSACTION = new Set(['25001', '2D000', '55P04']);

/** Until its transaction ends, no old version of a row can go, and each update walks through all. */
const MOST_UPDATES = 1000;

export class PostgresEngine implements Engine {
  readonly plain = plain;
  readonly undoesSettings = true;
  private readonly counters = new PostgresCounters((sql) => this.select(sql));
  private connection!: PostgresConnection;
  /** Puts the sequences back. It is set from a transaction's start until it has been sent. */
  private rewind = '';
  private hasGuard = false;
  private updates = 0;
  /** The guard is moved while the application goes on with its own work. */
  private guardMoved: Promise<unknown> | undefined;
  /** Whether the session was read-only by itself. Otherwise we make it so, but for transactions. */
  private wasReadOnly = false;

  constructor(private readonly settings: EngineSettings) {}

  get overdue(): string[] {
    return this.rewind ? [this.rewind] : [];
  }

  async open(connection: object): Promise<void> {
    this.connection = connection as PostgresConnection;
    this.guardMoved = undefined;
    if (this.rewind) await this.exec(this.rewind);
    this.rewind = '';
    const sql = `SELECT current_setting('${READ_ONLY}') AS was, set_config('${READ_ONLY}', 'on', false)`;
    this.wasReadOnly = (await this.select(sql))[0].was === 'on';
  }

  async close(): Promise<void> {
    if (!this.wasReadOnly) await this.exec(`SET ${READ_ONLY} = off`);
  }

  forgetSchema(): void {
    this.counters.forgetSchema();
  }

  async select(sql: string): Promise<Row[]> {
    // It may be a savepoint's statement, after which the guard is no longer the last.
    if (this.settings.isShared) this.hasGuard = false;
    return (await this.exec(sql)).rows;
  }

  async objectionTo({ parsed }: Statement): Promise<string | undefined> {
    const isTooMany = /\bupdate\b/.test(parsed.masked) && ++this.updates > MOST_UPDATES;
    return isTooMany ? 'over a thousand updates' : undefined;
  }

  runReadOnly(statement: Statement): Promise<unknown> {
    return statement.send(this.connection).catch((error: unknown) => {
      if (statement.causeOf(error).code === REFUSED_AS_READ_ONLY) return WOULD_WRITE;
      throw error;
    });
  }

  async begin(state?: object): Promise<void> {
    this.rewind = state && !this.settings.keepsIds ? await this.counters.rewindTo(state) : '';
    await this.exec(
      `${this.beginning()}; SET LOCAL idle_in_transaction_session_timeout = 0; SAVEPOINT ${GUARD}`,
    );
    [this.hasGuard, this.updates] = [true, 0];
  }

  async run(statement: Statement): Promise<unknown> {
    await this.guardMoved;
    if (!this.hasGuard) await this.exec(`SAVEPOINT ${GUARD}`);
    this.hasGuard = true;
    // Only on a copy has a statement been judged, so that a read is known to write nothing.
    const mayWrite = this.settings.isShared || statement.parsed.kind !== 'read';
    try {
      const answer = await statement.send(this.connection);
      if (mayWrite) this.moveGuard();
      return answer;
    } catch (error) {
      const { code = '', severity } = statement.causeOf(error);
      // With no severity it is not the server's error, and the write may well have succeeded.
      await this.exec(severity ? `ROLLBACK TO ${GUARD}` : `RELEASE ${GUARD}; SAVEPOINT ${GUARD}`);
      if (!this.settings.isShared || !REFUSED_IN_TRANSACTION.has(code)) throw error;
      throw cannotUndo(`PostgreSQL refuses this: ${messageOf(error)}.`, statement.parsed.sql);
    }
  }

  async runNested(statement: Statement): Promise<unknown> {
    await this.guardMoved;
    this.hasGuard = false;
    return statement.send(this.connection);
  }

  async rollBack(): Promise<void> {
    // Outside a transaction, setval would wait for the disk.
    const rewinding = this.rewind && `; ${this.beginning()}; ${this.rewind}; ROLLBACK`;
    await this.exec(`ROLLBACK${rewinding}`);
    this.rewind = '';
  }

  async commit(): Promise<void> {
    // In an aborted transaction, COMMIT answers ROLLBACK and no error.
    const { command } = await this.exec('COMMIT');
    if (command !== 'COMMIT') throw new TransactionLostError('COMMIT did not commit');
    this.rewind = '';
  }

  query(connection: object, sql: string, values?: unknown): Promise<unknown> {
    return (connection as PostgresConnection).query(sql, values);
  }

  cancel(connection: object, aside: Lender): Promise<void> {
    const { processID } = connection as PostgresConnection;
    return aside((other) => this.query(other, `SELECT pg_cancel_backend(${processID})`));
  }

  private beginning(): string {
    return `BEGIN ISOLATION LEVEL READ COMMITTED${this.wasReadOnly ? '' : ' READ WRITE'}`;
  }

  private moveGuard(): void {
    this.guardMoved = this.exec(`RELEASE ${GUARD}; SAVEPOINT ${GUARD}`);
    // The next statement hears of a failure.
    this.guardMoved.catch(() => undefined);
  }

  /** Runs SQL of ours that only fails when all is lost. */
  private async exec(sql: string): Promise<Answer> {
    await this.guardMoved;
    try {
      return [await this.connection.query(sql)].flat()[0];
    } catch (error) {
      throw new TransactionLostError(error);
    }
  }
}
