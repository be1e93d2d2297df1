import { IsolationError, messageOf, TransactionLostError, unfaithful } from '../errors';
import type { PostgresConnection, PostgresResult } from './stand-in';
import { sendOn, type Result, type Statement } from '../rollback/statement';
import type { Level, Transaction } from '../rollback/simulation/transaction';
import { Cleanups } from '../rollback/cleanups';
import type {
  Context,
  Engine,
  Dependency,
  SessionSettings,
  Rewind,
  Row,
  TransactionRules,
} from '../rollback/engine';
import { adaptForPostgres, isUsualWrite } from './adapt';
import { Guard, guard, renewGuard } from './guard';
import { SchemaFacts } from './schema-facts';
import { PostgresCounters } from './counters';
import { quoteText, syntax } from './syntax';
import { plain } from './plain';
import { refusal } from './refusal';

const profile = `SELECT ${['timezone', 'search_path', 'statement_timeout', 'application_name']
  .map((name) => `current_setting('${name}') AS ${name}`)
  .join()}, current_user::text AS role`;

/** Errors that a statement gets only because our transaction is around it. */
const causedByUs = new Set(['25001', '2D000', '55P04']);

interface Knowledge {
  facts: SchemaFacts['known'];
  sequences: Rewind;
}

export class PostgresEngine implements Engine {
  readonly syntax = syntax;
  readonly plain = plain;
  readonly rules: TransactionRules = {
    errorAborts: true,
    failsToSerialize: true,
    savepointNeedsTransaction: true,
    undoesSettings: true,
  };
  readonly locking = 'rows';
  defaultLevel: Level = 'read committed';
  readonly catalog = new SchemaFacts((sql) => this.select(sql));
  readonly cleanups = new Cleanups((sql) => this.exec(sql));
  readonly sequences: PostgresCounters;
  private connection!: PostgresConnection;
  private guard!: Guard;

  constructor(database: { readonly shared: boolean }) {
    this.sequences = new PostgresCounters(this, () => !database.shared);
  }

  async settingsOf(connection: PostgresConnection): Promise<SessionSettings> {
    return (await connection.query(profile)).rows[0] as SessionSettings;
  }

  async applySettings(settings: SessionSettings): Promise<void> {
    const calls = Object.entries(settings).map(
      ([name, value]) => `set_config('${name}', ${quoteText(value)}, true)`,
    );
    await this.connection.query(`SELECT ${calls.join()}`);
  }

  async open(connection: PostgresConnection, knowledge: Knowledge | undefined): Promise<void> {
    this.connection = connection;
    this.guard = new Guard(connection);
    this.catalog.known = knowledge?.facts;
    this.sequences.standing = knowledge?.sequences;
    this.cleanups.clear();
    if (knowledge) return;
    const [row] = await this.select('SHOW default_transaction_isolation');
    this.defaultLevel = row.default_transaction_isolation as Level;
  }

  /** Runs SQL of ours that only fails when all is lost. */
  async exec(sql: string): Promise<PostgresResult> {
    try {
      return await this.connection.query(sql);
    } catch (error) {
      throw new TransactionLostError(error);
    }
  }

  async select(sql: string): Promise<Row[]> {
    return (await this.exec(sql)).rows;
  }

  async begin(): Promise<void> {
    await this.execAndGuard(
      `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0; SAVEPOINT ${guard}`,
    );
  }

  async end(outcome: string, rewind?: Rewind): Promise<void> {
    this.catalog.noteRollback();
    // Outside a transaction, setval would wait for the disk.
    await this.exec(
      rewind ? `${outcome}; BEGIN; ${this.sequences.use(rewind)}; ROLLBACK` : outcome,
    );
    if (!this.cleanups.isEmpty) await this.cleanups.runDue();
  }

  async mark(name: string): Promise<void> {
    await this.execAndGuard(`RELEASE ${guard}; SAVEPOINT ${name}; SAVEPOINT ${guard}`);
  }

  async rollBackTo(name: string, rewind?: Rewind): Promise<void> {
    this.catalog.noteRollback();
    const rewinding = rewind ? this.sequences.use(rewind) : '';
    await this.execAndGuard(
      `ROLLBACK TO ${name}; RELEASE ${name}; SAVEPOINT ${guard}; ${rewinding}`,
    );
    if (!this.cleanups.isEmpty) await this.cleanups.runDue();
  }

  async release(name: string): Promise<void> {
    await this.execAndGuard(`RELEASE ${name}; SAVEPOINT ${guard}`);
  }

  noteCounters = (): Promise<Rewind> => this.sequences.note();

  async close(): Promise<{ knowledge: Knowledge }> {
    await this.cleanups.runDue(true);
    return { knowledge: { facts: this.catalog.known, sequences: this.sequences.standing } };
  }

  async rewind(rewind: Rewind): Promise<void> {
    if (rewind) await this.exec(this.sequences.use(rewind));
  }

  readonly fitsAsItIs = isUsualWrite;

  adapt(statement: Statement, context: Context): Promise<Statement | undefined> {
    return adaptForPostgres(this, statement, context);
  }

  run(statement: Statement, { holder, crowded }: Context): Promise<Result> {
    return this.send(statement, holder.transaction ? undefined : { crowded });
  }

  async replay(statement: Statement, result?: Result): Promise<Result> {
    if (result) await this.sequences.aimAt(statement.parsed, this.summarize(result).rows);
    return this.send(statement);
  }

  async commit(transaction: Transaction, crowded: boolean): Promise<void> {
    if (!transaction.wrote) return;
    await this.guarded(() => this.checkConstraints(crowded));
    await this.execAndGuard([...transaction.endings.toReversed(), renewGuard].join('; '));
  }

  async refuse(reason: string, verb: string): Promise<void> {
    const raise = refusal(reason, verb);
    if (raise) await this.guarded(() => this.connection.query(raise));
  }

  emptyResult(verb: string): PostgresResult {
    return { command: verb.toUpperCase(), rowCount: null, oid: null, rows: [], fields: [] };
  }

  summarize(result: Result): { rows: Row[]; count: unknown } {
    const results = [result].flat() as PostgresResult[];
    return { rows: results.flatMap(({ rows }) => rows), count: results.at(-1)?.rowCount };
  }

  dependencies(): Promise<Dependency[]> {
    return this.catalog.dependencies();
  }

  execOn: Engine['execOn'] = (connection, sql) => (connection as PostgresConnection).query(sql);

  cancel: Engine['cancel'] = (connection, aside) => {
    const { processID } = connection as PostgresConnection;
    return aside((other) => this.execOn(other, `SELECT pg_cancel_backend(${processID})`));
  };

  /** Runs SQL of ours that sets the guard. */
  private execAndGuard(sql: string): Promise<PostgresResult> {
    this.guard.isBehind = false;
    return this.exec(sql);
  }

  /** `lone` is given for a statement that would commit by itself. */
  private send(statement: Statement, lone?: { crowded: boolean }): Promise<Result> {
    const { kind, verb, tables, sql } = statement.parsed;
    if (kind === 'read') return this.guarded(() => sendOn(this.connection, statement));
    this.sequences.noteUse();
    return this.guarded(async () => {
      try {
        const answer = await sendOn(this.connection, statement);
        if (!tables && kind === 'write' && verb !== 'select') this.catalog.noteChange();
        if (lone && kind === 'write' && this.catalog.known?.deferrable !== false) {
          await this.checkConstraints(lone.crowded);
        }
        this.guard.isBehind = true;
        return answer;
      } catch (error) {
        const { code = '' } = error as { code?: string };
        if (!(lone ? causedByUs.has(code) : code === '55P04')) throw error;
        throw unfaithful(`PostgreSQL refuses this inside a transaction: ${messageOf(error)}.`, sql);
      }
    });
  }

  private guarded<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    return this.guard.before(work).catch(async (error: unknown) => {
      if (this.guard.failure) throw new TransactionLostError(this.guard.failure);
      await this.exec(`ROLLBACK TO ${guard}`).catch(() => {
        throw error instanceof TransactionLostError ? error : new TransactionLostError(error);
      });
      throw error;
    });
  }

  /** Makes the checks of a commit, and leaves each constraint in its initial mode. */
  private async checkConstraints(crowded: boolean): Promise<void> {
    const { deferrable, deferred } = await this.catalog.read();
    if (!deferrable) return;
    const check = 'SET CONSTRAINTS ALL IMMEDIATE';
    if (!crowded) {
      await this.connection.query(
        deferred ? `${check}; SET CONSTRAINTS ${deferred} DEFERRED` : check,
      );
      return;
    }
    // The other transaction's modes have to stay, and its pending checks cannot be told from ours.
    const trial = `SAVEPOINT factory_jest_check; ${check}; ROLLBACK TO factory_jest_check`;
    await this.connection.query(trial).catch((error: unknown) => {
      if (error instanceof IsolationError) throw error;
      throw unfaithful(
        `A deferred constraint is violated, perhaps by another open transaction: ${messageOf(error)}.`,
      );
    });
  }
}
