import type { Scope } from '../../scope/scope';
import { unfaithful } from '../errors';
import { sqliteError } from './stand-in';
import { fingerprint } from '../rollback/replay';
import { captures, mentions, namePattern, plainName } from '../sql/mask';
import type { ParsedSql } from '../sql/parse';
import type { Result, Statement } from '../rollback/statement';
import type { Transaction } from '../rollback/simulation/transaction';
import type { Context, Row } from '../rollback/engine';

interface Database {
  exec(sql: string): Promise<void>;
  select(sql: string): Promise<Row[]>;
}

const dropped = new RegExp(
  String.raw`^\s*drop\s+table\s+(?:if\s+exists\s+)?(${namePattern})`,
  'dg',
);
const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

/**
 * SQLite checks deferred keys at the outermost commit alone, and ignores `PRAGMA foreign_keys`
 * inside a transaction. So the check is made at each would-be commit, and "off" is had by deferring
 * every key and never checking.
 */
export class SqliteForeignKeys {
  private hasDeferred: boolean | undefined;
  private schemaChanged = false;
  /** Violations that are nobody's fault now: older ones, or made while the keys were off. */
  private excused: Set<string> | undefined;
  private switches: { scope: Scope; on: boolean }[] = [];
  private readonly deferring = new WeakSet<Transaction>();
  private readonly toCheck = new WeakSet<Transaction>();
  private deferrals = 0;
  /** Tables that an action such as ON DELETE CASCADE changed although the keys were off. */
  private readonly spoiled = new Map<string, { scope: Scope; sql: string }>();

  constructor(private readonly database: Database) {}

  isIdle({ parsed }: Statement): boolean {
    const unused = this.switches.length + this.spoiled.size + this.deferrals === 0;
    return unused && (parsed.kind === 'read' || (this.hasDeferred === false && !!parsed.tables));
  }

  forgetSchema(): void {
    this.hasDeferred = undefined;
    this.excused = undefined;
  }

  noteRollback(): void {
    if (this.schemaChanged) this.hasDeferred = undefined;
    if (this.excused?.size) this.excused = undefined;
  }

  async get(name: string, { holder: { transaction } }: Context): Promise<boolean> {
    if (name === 'defer_foreign_keys') return !!transaction && this.deferring.has(transaction);
    return !this.areOff() && (await this.areEnforced());
  }

  async set(name: string, on: boolean, context: Context): Promise<void> {
    const { transaction } = context.holder;
    if (name === 'defer_foreign_keys') {
      if (transaction) this.deferring[on ? 'add' : 'delete'](transaction);
      this.deferrals += 1;
    } else if (transaction) {
      // Ignored in production too.
    } else if (await this.areEnforced()) {
      this.switches.push({ scope: context.scope, on });
    } else if (on && !(await context.outsideTransaction('PRAGMA foreign_keys = ON'))) {
      throw unfaithful('SQLite cannot start to enforce foreign keys after rows have been written.');
    }
  }

  async adapt(statement: Statement, context: Context): Promise<Statement> {
    const { parsed } = statement;
    this.refuseSpoiled(parsed);
    if (parsed.kind !== 'write') return statement;
    const { transaction } = context.holder;
    const around = (step: (send: () => Promise<Result>) => Promise<Result>): Statement => ({
      ...statement,
      send: (...call) => step(() => statement.send(...call)),
    });
    const hasDeferred = !!parsed.tables && (this.hasDeferred ??= await this.findDeferred());
    if (!parsed.tables) [this.schemaChanged, this.hasDeferred] = [true, undefined];

    if (this.areOff()) return around((send) => this.unchecked(parsed, context.scope, send));
    const isDeferring = !!transaction && this.deferring.has(transaction);
    if (!hasDeferred && !isDeferring) return statement;
    if (!transaction) return around((send) => this.checked(send, context.crowded));
    this.excused ??= await this.violations();
    this.toCheck.add(transaction);
    return isDeferring ? around((send) => this.deferred(send)) : statement;
  }

  async commit(transaction: Transaction, crowded: boolean): Promise<void> {
    if (this.toCheck.has(transaction)) await this.check(crowded);
  }

  private areOff(): boolean {
    this.switches = this.switches.filter(({ scope }) => scope.state === 'open');
    return this.switches.at(-1)?.on === false;
  }

  private async areEnforced(): Promise<boolean> {
    return (await this.database.select('PRAGMA foreign_keys'))[0].foreign_keys === 1;
  }

  private async findDeferred(): Promise<boolean> {
    const sql = "SELECT 1 FROM sqlite_master WHERE sql LIKE '%INITIALLY%DEFERRED%' LIMIT 1";
    return (await this.database.select(sql)).length > 0 && this.areEnforced();
  }

  private async violations(): Promise<Set<string>> {
    return new Set((await this.database.select('PRAGMA foreign_key_check')).map(fingerprint));
  }

  private async check(crowded: boolean): Promise<void> {
    if ([...(await this.violations())].every((violation) => this.excused?.has(violation))) return;
    throw crowded
      ? unfaithful('A deferred foreign key is violated, perhaps by another open transaction.')
      : sqliteError('SQLITE_CONSTRAINT', 'FOREIGN KEY constraint failed');
  }

  private async checked(send: () => Promise<Result>, crowded: boolean): Promise<Result> {
    const { database } = this;
    this.excused ??= await this.violations();
    await database.exec('SAVEPOINT factory_jest_check');
    try {
      const result = await send();
      await this.check(crowded).catch(async (error: unknown) => {
        await database.exec('ROLLBACK TO factory_jest_check');
        throw error;
      });
      return result;
    } finally {
      // If the statement ended the transaction, its own error says more.
      await database.exec('RELEASE factory_jest_check').catch(() => undefined);
    }
  }

  private async deferred(send: () => Promise<Result>): Promise<Result> {
    await this.database.exec('PRAGMA defer_foreign_keys = ON');
    return send().finally(() => this.database.exec('PRAGMA defer_foreign_keys = OFF'));
  }

  /** Deferring does not stop actions. What they change is noted, and matters only if it is used. */
  private async unchecked(
    parsed: ParsedSql,
    scope: Scope,
    send: () => Promise<Result>,
  ): Promise<Result> {
    const table = plainName(parsed.tables?.[0] ?? captures(parsed, dropped)[0]?.[0] ?? '');
    const dependants = parsed.verb === 'insert' ? [] : await this.dependantsOf(table);
    const contents = (name: string) =>
      this.database.select(`SELECT * FROM ${quoted(name)}`).then(fingerprint);
    const others = dependants.filter((name) => name !== table);
    const count = async () =>
      (await this.database.select('SELECT total_changes() AS total, changes() AS own'))[0];
    const [before, { total }] = [await Promise.all(others.map(contents)), await count()];
    const result = await this.deferred(send);
    const [after, now] = [await Promise.all(others.map(contents)), await count()];
    const changed = others.filter((_name, index) => before[index] !== after[index]);
    const reachedMore = Number(now.total) - Number(total) > Number(now.own);
    if (dependants.includes(table) && reachedMore && /\bwhere\b/.test(parsed.masked))
      changed.push(table);
    for (const name of changed) this.spoiled.set(name, { scope, sql: parsed.sql });
    this.excused = undefined;
    return result;
  }

  private async dependantsOf(table: string): Promise<string[]> {
    const keys = await this.database.select(`
      SELECT lower(t.name) AS child, lower(k."table") AS parent
      FROM sqlite_master t, pragma_foreign_key_list(t.name) k
      WHERE t.type = 'table' AND (k.on_delete || k.on_update) GLOB '*[CS][AE][ST][C ]*'`);
    const found = new Set(keys.filter(({ parent }) => parent === table).map(({ child }) => child));
    for (const name of found) for (const key of keys) if (key.parent === name) found.add(key.child);
    return [...found] as string[];
  }

  private refuseSpoiled(parsed: ParsedSql): void {
    const empties =
      parsed.verb === 'drop' || (parsed.verb === 'delete' && !/\bwhere\b/.test(parsed.masked));
    for (const [table, { scope, sql }] of this.spoiled) {
      if (scope.state === 'open' && !mentions(parsed.sql, table)) continue;
      if (scope.state === 'open' && !empties) {
        throw unfaithful(
          `SQLite ignores PRAGMA foreign_keys = OFF inside a transaction, so this changed rows of "${table}" too.`,
          sql,
        );
      }
      this.spoiled.delete(table);
    }
  }
}
