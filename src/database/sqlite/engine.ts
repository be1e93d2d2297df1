import { TransactionLostError, unfaithful } from '../errors';
import { sqliteError, type SqliteConnection, type SqliteResult } from './stand-in';
import { reword, type Result, type Statement } from '../rollback/statement';
import type { Transaction } from '../rollback/simulation/transaction';
import type {
  Context,
  Engine,
  Dependency,
  SessionSettings,
  Row,
  TransactionRules,
} from '../rollback/engine';
import { SqliteForeignKeys } from './foreign-keys';
import { sendPrepared } from './prepared-statements';
import { syntax } from './syntax';
import { plain } from './plain';

const refusals: Record<string, string | undefined> = {
  'nested begin': 'cannot start a transaction within a transaction',
  'noTransaction commit': 'cannot commit - no transaction is active',
  'noTransaction end': 'cannot commit - no transaction is active',
  'noTransaction rollback': 'cannot rollback - no transaction is active',
};

export class SqliteEngine implements Engine {
  readonly syntax = syntax;
  readonly plain = plain;
  readonly rules: TransactionRules = { savepointBegins: true };
  readonly defaultLevel = 'serializable';
  locking: Engine['locking'];
  private connection!: SqliteConnection;
  private readonly foreignKeys = new SqliteForeignKeys(this);

  /** In memory the application has one connection anyway, and nothing ever waits for a lock. */
  constructor(inMemory: boolean) {
    this.locking = inMemory ? 'none' : 'readers';
  }

  async open(connection: SqliteConnection, isKnown: boolean | undefined): Promise<void> {
    if (isKnown && connection === this.connection) return;
    this.connection = connection;
    this.foreignKeys.forgetSchema();
    // Unlike other calls, `exec` waits for the pragmas that Sequelize sends and does not await.
    // Pages that spill to the file would lock readers on other connections out.
    await this.exec('PRAGMA cache_spill = OFF');
    const [{ journal_mode }] = await this.select('PRAGMA journal_mode');
    if (journal_mode === 'wal' && this.locking === 'readers') this.locking = 'writers';
  }

  execOn(connection: object, sql: string): Promise<void> {
    return new Promise((resolve, reject) => {
      (connection as SqliteConnection).exec(sql, (error) => (error ? reject(error) : resolve()));
    });
  }

  exec(sql: string): Promise<void> {
    return this.execOn(this.connection, sql).catch((error: unknown) => {
      throw new TransactionLostError(error);
    });
  }

  select(sql: string): Promise<Row[]> {
    return new Promise((resolve, reject) => {
      this.connection.all(sql, (error, rows) => (error ? reject(error) : resolve(rows)));
    });
  }

  begin = (): Promise<void> => this.exec('BEGIN');
  mark = (name: string): Promise<void> => this.exec(`SAVEPOINT ${name}`);
  release = (name: string): Promise<void> => this.exec(`RELEASE ${name}`);

  end(outcome: string): Promise<void> {
    this.foreignKeys.noteRollback();
    return this.exec(outcome);
  }

  rollBackTo(name: string): Promise<void> {
    this.foreignKeys.noteRollback();
    return this.exec(`ROLLBACK TO ${name}; RELEASE ${name}`);
  }

  // SQLite's counters are rows like any other.
  noteCounters = async (): Promise<undefined> => undefined;
  rewind = async (): Promise<void> => {};
  settingsOf = async (): Promise<SessionSettings> => ({});
  applySettings = async (): Promise<void> => {};
  close = async (): Promise<object> => ({ knowledge: true });
  cancel = async (connection: object): Promise<void> =>
    (connection as SqliteConnection).interrupt();

  fitsAsItIs(statement: Statement): boolean {
    const { verb, masked } = statement.parsed;
    return verb !== 'pragma' && !masked.includes('rollback') && this.foreignKeys.isIdle(statement);
  }

  async adapt(statement: Statement, context: Context): Promise<Statement | undefined> {
    const { verb, masked, sql } = statement.parsed;
    const { transaction } = context.holder;
    if (verb === 'pragma') return this.pragma(statement, context);
    if (verb === 'vacuum' && !transaction) {
      if (/\binto\b/.test(masked)) throw unfaithful('VACUUM INTO copies committed rows only.', sql);
      return undefined;
    }
    // On its own, such a statement has only itself to roll back.
    const rollsBack = !transaction && /^(\s*\w+\s+or\s+)rollback\b/.exec(masked);
    if (rollsBack) {
      statement = reword(
        statement,
        `${rollsBack[1]}ABORT${sql.slice(rollsBack[0].length)}`,
        this.syntax,
      );
    }
    return this.foreignKeys.isIdle(statement)
      ? statement
      : this.foreignKeys.adapt(statement, context);
  }

  async run(statement: Statement): Promise<Result> {
    try {
      return await sendPrepared(this.connection, statement);
    } catch (error) {
      // Some errors end the whole transaction, and only then does BEGIN succeed.
      const hasEnded = await this.begin().then(
        () => true,
        () => !this.connection.open,
      );
      throw hasEnded ? new TransactionLostError(error) : error;
    }
  }

  replay(statement: Statement): Promise<Result> {
    return this.run(statement);
  }

  commit(transaction: Transaction, crowded: boolean): Promise<void> {
    return this.foreignKeys.commit(transaction, crowded);
  }

  async refuse(reason: string, verb: string): Promise<void> {
    const message = refusals[`${reason} ${verb}`];
    if (message) throw sqliteError('SQLITE_ERROR', message);
  }

  emptyResult(): SqliteResult {
    return { context: { lastID: 0, changes: 0 }, rows: [] };
  }

  summarize(result: Result): { rows: Row[]; count: unknown } {
    const { context, rows } = result as SqliteResult;
    return { rows: Array.isArray(rows) ? rows : [], count: context.changes };
  }

  async dependencies(): Promise<Dependency[]> {
    return (await this.select(`
      SELECT type AS kind, lower(tbl_name) AS name, NULL AS parent
        FROM sqlite_master WHERE type IN ('view', 'trigger')
      UNION SELECT 'key', lower(t.name), lower(k."table")
        FROM sqlite_master t, pragma_foreign_key_list(t.name) k WHERE t.type = 'table'`)) as never;
  }

  private async pragma(statement: Statement, context: Context): Promise<Statement | undefined> {
    const [, name, value] =
      /pragma\s+(?:\w+\.)?(\w+)\s*(?:[=(]\s*['"]?([\w-]+))?/.exec(
        statement.parsed.sql.toLowerCase(),
      ) ?? [];
    const answer = (sql: string) => reword(statement, sql, this.syntax);
    if (name === 'foreign_keys' || name === 'defer_foreign_keys') {
      if (!value)
        return answer(`SELECT ${+(await this.foreignKeys.get(name, context))} AS ${name}`);
      await this.foreignKeys.set(name, /^(?:on|true|yes|[1-9])/.test(value), context);
      return undefined;
    }
    // These are refused inside a transaction, and concern only how pages reach the disk.
    if (name === 'wal_checkpoint') return answer('SELECT 0 AS busy, 0 AS log, 0 AS checkpointed');
    if (!value) return statement;
    if (name === 'synchronous' || name === 'temp_store') return undefined;
    if (name === 'journal_mode') {
      if (value === 'wal' && this.locking === 'readers') this.locking = 'writers';
      return answer(`SELECT '${this.locking === 'none' ? 'memory' : value}' AS journal_mode`);
    }
    if (statement.parsed.kind === 'read' || /^(?:user_version|application_id)$/.test(name))
      return statement;
    return { ...statement, parsed: { ...statement.parsed, kind: 'setting' } };
  }
}
