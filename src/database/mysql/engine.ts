import { messageOf, TransactionLostError, unfaithful } from '../errors';
import { mysqlHeader, queryMysql, type MysqlConnection, type MysqlDriver } from './stand-in';
import { sendOn, type Result, type Statement } from '../rollback/statement';
import type { Level } from '../rollback/simulation/transaction';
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
import { adaptForMysql, isUsualWrite, wouldCommit } from './adapt';
import { MysqlCounters } from './counters';
import { syntax } from './syntax';
import { plain } from './plain';

const refusedInXa = 1399;
/** A deadlock, a killed connection and a shutdown all end the transaction. */
const endsTransaction = new Set([1213, 1614, 1927, 1053]);

/** For MySQL and MariaDB, through either driver. */
export class MysqlEngine implements Engine {
  readonly syntax = syntax;
  readonly plain = plain;
  readonly rules: TransactionRules = {
    allowsDirtyReads: true,
    beginCommits: true,
    modesComeFirst: true,
    savepointReplacesNamesake: true,
    seesOnlyCommits: /\bagainst\s*\(/,
    serializableReadsLock: true,
    writesSeeLatest: true,
  };
  readonly locking = 'rows';
  defaultLevel: Level = 'repeatable read';
  readonly cleanups = new Cleanups((sql) => this.select(sql));
  readonly counters = new MysqlCounters(this);
  /** The stored functions that may write. */
  writers: string[] = [];
  /**
   * The outer transaction is an XA one, in which the server refuses whatever would commit it, deep
   * in a stored procedure too. Unset for a server that has none.
   */
  private xid: string | undefined;
  private connection!: MysqlConnection;

  constructor(
    private readonly driver: MysqlDriver,
    private readonly database: { readonly shared: boolean },
  ) {}

  async settingsOf(connection: MysqlConnection): Promise<SessionSettings> {
    const sql = 'SELECT @@time_zone AS time_zone, @@sql_mode AS sql_mode';
    return (await queryMysql(connection, this.driver, sql))[0] as SessionSettings;
  }

  async applySettings(settings: SessionSettings): Promise<void> {
    await this.attempt(
      `SET ${Object.entries(settings)
        .map(([name, value]) => `${name} = '${value}'`)
        .join()}`,
    );
  }

  async open(connection: MysqlConnection, isKnown: boolean | undefined): Promise<void> {
    if (isKnown && connection === this.connection) return;
    this.connection = connection;
    this.xid = `'factory_jest_${connection.threadId}'`;
    this.cleanups.clear();
    await this.counters.open(!this.database.shared);
    const variables = await this.select(
      "SHOW VARIABLES WHERE Variable_name IN ('tx_isolation', 'transaction_isolation', 'xa_detach_on_prepare')",
    );
    for (const { Variable_name: name, Value: value } of variables) {
      // While this is on, MySQL allows no temporary table in an XA transaction.
      // Only an administrator may turn it off.
      if (name === 'xa_detach_on_prepare')
        await this.attempt('SET xa_detach_on_prepare = OFF').catch(() => undefined);
      else this.defaultLevel = String(value).toLowerCase().replace('-', ' ') as Level;
    }
    const functions = await this.select(`
      SELECT routine_name AS name FROM information_schema.routines
      WHERE routine_schema = DATABASE() AND routine_type = 'FUNCTION' AND sql_data_access <> 'NO SQL'
        AND COALESCE(routine_definition, 'call') REGEXP 'insert|update|delete|replace|call'`);
    this.writers = functions.map(({ name }) => String(name));
  }

  /** Runs SQL of ours that the server may refuse. */
  async attempt(sql: string): Promise<Row[]> {
    try {
      return await queryMysql(this.connection, this.driver, sql);
    } catch (error) {
      throw this.explain(error, sql);
    }
  }

  select(sql: string): Promise<Row[]> {
    return queryMysql(this.connection, this.driver, sql).catch((error: unknown) => {
      throw new TransactionLostError(error);
    });
  }

  async begin(): Promise<void> {
    // Gap locks would make workers that share a database wait for each other.
    if (this.database.shared) await this.select('SET TRANSACTION ISOLATION LEVEL READ COMMITTED');
    if (this.xid) {
      await this.attempt(`XA START ${this.xid}`).catch((error: unknown) => {
        if (error instanceof TransactionLostError) throw error;
        this.xid = undefined;
      });
    }
    if (!this.xid) await this.select('START TRANSACTION');
  }

  async end(outcome: string, rewind?: Rewind): Promise<void> {
    const { xid } = this;
    if (xid) await this.select(`XA END ${xid}`);
    await this.select(
      xid ? `XA ${outcome} ${xid}${outcome === 'COMMIT' ? ' ONE PHASE' : ''}` : outcome,
    );
    await this.rewind(rewind);
  }

  async mark(name: string): Promise<void> {
    await this.select(`SAVEPOINT ${name}`);
  }

  // The savepoint may stay: the next one of that name replaces it.
  async rollBackTo(name: string, rewind?: Rewind): Promise<void> {
    await this.select(`ROLLBACK TO ${name}`);
    await this.rewind(rewind);
  }

  release = async (): Promise<void> => {};
  commit = async (): Promise<void> => {};
  noteCounters = async (): Promise<Rewind> => this.counters.note();

  async rewind(rewind: Rewind): Promise<void> {
    if (rewind) this.counters.rewind(rewind);
    if (!this.cleanups.isEmpty) await this.cleanups.runDue();
  }

  async close(): Promise<{ knowledge: boolean; isSpoilt: boolean }> {
    await this.cleanups.runDue(true);
    await this.counters.reset();
    return { knowledge: true, isSpoilt: this.counters.mayForceId };
  }

  readonly fitsAsItIs = isUsualWrite;

  adapt(statement: Statement, context: Context): Promise<Statement | undefined> {
    return adaptForMysql(this, statement, context);
  }

  run(statement: Statement): Promise<Result> {
    return statement.parsed.kind === 'write'
      ? this.counters.write(statement, this.send)
      : this.send(statement);
  }

  replay(statement: Statement, result?: Result): Promise<Result> {
    if (!result) return this.run(statement);
    this.counters.doubt();
    const { insertId } = mysqlHeader(result, this.driver);
    return this.counters.startingAt(insertId, statement, this.send);
  }

  async refuse(reason: string): Promise<void> {
    if (reason === 'readOnly')
      await this.signal('25006', 1792, 'Cannot execute statement in a READ ONLY transaction');
  }

  async signal(state: string, number: number, message: string): Promise<void> {
    await this.attempt(
      `SIGNAL SQLSTATE '${state}' SET MYSQL_ERRNO = ${number}, MESSAGE_TEXT = '${message}'`,
    );
  }

  emptyResult(): Result {
    const header = { affectedRows: 0, insertId: 0, warningStatus: 0 };
    return this.driver === 'mysql' ? [header] : header;
  }

  summarize(result: Result): { rows: Row[]; count: unknown } {
    const { insertId, affectedRows } = mysqlHeader(result, this.driver);
    return { rows: [{ insertId }], count: affectedRows };
  }

  async dependencies(): Promise<Dependency[]> {
    return (await this.select(`
      SELECT 'key' AS kind, LOWER(table_name) AS name, LOWER(referenced_table_name) AS parent
        FROM information_schema.referential_constraints WHERE constraint_schema = DATABASE()
      UNION SELECT 'trigger', LOWER(event_object_table), NULL
        FROM information_schema.triggers WHERE event_object_schema = DATABASE()
      UNION SELECT 'view', LOWER(table_name), NULL FROM information_schema.views WHERE table_schema = DATABASE()
      UNION SELECT 'view', LOWER(routine_name), NULL
        FROM information_schema.routines WHERE routine_schema = DATABASE()`)) as never;
  }

  execOn: Engine['execOn'] = (connection, sql) =>
    queryMysql(connection as MysqlConnection, this.driver, sql);

  cancel: Engine['cancel'] = (connection, aside) =>
    aside((other) => this.execOn(other, `KILL QUERY ${(connection as MysqlConnection).threadId}`));

  private readonly send = (statement: Statement): Promise<Result> =>
    sendOn(this.connection, statement).catch((error: unknown) => {
      throw this.explain(error, statement.parsed.sql);
    });

  private explain(error: unknown, sql: string): unknown {
    const { errno = 0, fatal } = error as { errno?: number; fatal?: boolean };
    if (fatal || endsTransaction.has(errno)) return new TransactionLostError(error);
    if (/temporary tables? .*\bXA\b/i.test(messageOf(error))) {
      return unfaithful('MySQL lets only an administrator use a temporary table here.', sql);
    }
    return errno === refusedInXa ? wouldCommit(sql) : error;
  }
}
