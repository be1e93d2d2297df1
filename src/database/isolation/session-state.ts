// What statements leave on a connection, such as a setting, ends with their scope: the pool gets
// new connections, and one of those is given what the scopes around it had set.
import type { Scope } from '../../scope/scope';
import { excerpt, IsolationError } from '../errors';
import type { Engine } from '../rollback/engine';
import { mayChangeSession } from '../rollback/plain-sql';
import type { RealPool } from '../rollback/pool';
import { captures, mentions, namePattern, plainName } from '../sql/mask';
import type { ParsedSql } from '../sql/parse';
import { runAsOurs } from '../work/flow';

interface Setting {
  readonly scope: Scope;
  readonly pool: RealPool;
  connection: object;
  readonly parsed: ParsedSql;
  readonly values: unknown;
  /** Set if it made a temporary table, whose rows no other connection could be given. */
  readonly table: string | undefined;
  /** Set once an inner scope has dropped such a table, as code does that makes its own anew. */
  isLost?: boolean;
}

const TEMPORARY_TABLE = new RegExp(
  String.raw`^\s*create\s+(?:\w+\s+){0,2}temp(?:orary)?\s+table\s+(?:if\s+not\s+exists\s+)?(${namePattern})`,
  'dg',
);

export class SessionState {
  private settings: Setting[] = [];
  /** The pools whose connections may carry something of a scope. */
  private readonly changed = new Map<Scope, Set<RealPool>>();

  constructor(private readonly engine: Engine) {}

  /** Whether a scope around this one left something that bears on its statements. */
  isInherited(scope: Scope): boolean {
    const { tuning } = this.engine.plain;
    return this.settings.some((one) => one.scope !== scope && !tuning?.test(one.parsed.masked));
  }

  /** Notes a use whose effect is not known: of the driver itself, or a statement that failed. */
  noteUnseen(scope: Scope, pool: RealPool, parsed?: ParsedSql): void {
    if (parsed && !mayChangeSession(parsed, this.engine.plain)) return;
    this.changed.set(scope, (this.changed.get(scope) ?? new Set<RealPool>()).add(pool));
  }

  noteFailed(scope: Scope, pool: RealPool, parsed: ParsedSql): void {
    this.noteUnseen(scope, pool, parsed);
    const last = this.settings.findLast(({ table }) => table && mentions(parsed.sql, table));
    if (last?.isLost) scope.fail(lostTemporaryTable(last.table!, parsed.sql));
  }

  /** Notes a statement that has succeeded. */
  note(scope: Scope, pool: RealPool, connection: object, all: ParsedSql, values: unknown): void {
    const { plain } = this.engine;
    this.noteUnseen(scope, pool, all);
    for (const parsed of all.parts ?? [all]) {
      const isSetting = plain.sessionState.test(parsed.masked) && !parsed.tables;
      const writes = (table: string) =>
        parsed.verb === 'drop'
          ? mentions(parsed.sql, table)
          : !!parsed.tables?.some((name) => plainName(name) === table);
      const outer = this.settings.filter((one) => one.table && !one.isLost && one.scope !== scope);
      const spoilt = outer.find((one) => isSetting || writes(one.table!));
      if (parsed.verb === 'drop') {
        if (spoilt) for (const one of outer) one.isLost = true;
        this.settings = this.settings.filter(
          ({ table, scope: owner }) => !(owner === scope && table && writes(table)),
        );
      } else if (spoilt) scope.fail(besideTemporaryTable(spoilt.table!, parsed.sql));
      if (!isSetting || /\bon\s+commit\s+drop\b/.test(parsed.masked)) continue;
      const [[table] = []] = captures(parsed, TEMPORARY_TABLE);
      this.settings.push({
        scope,
        pool,
        connection,
        parsed,
        values,
        table: table && plainName(table),
      });
    }
  }

  /** Forgets what those statements set, since a rollback has undone it. */
  noteUndone(statements: Set<ParsedSql>): void {
    this.settings = this.settings.filter(({ parsed }) => !statements.has(parsed));
  }

  isChangedBy(scope: Scope): boolean {
    return this.changed.has(scope);
  }

  /** Closes the connections that may carry something of the scope, but for those still `held`. */
  async end(scope: Scope, held: object[]): Promise<void> {
    const pools = [...(this.changed.get(scope) ?? [])];
    this.changed.delete(scope);
    this.settings = this.settings.filter((one) => one.scope !== scope);
    if (!this.settings.some(({ table, isLost }) => table && !isLost))
      await Promise.all(pools.map((it) => it.renew(held)));
  }

  /** Gives new connections what the open scopes had set on those that have been closed. */
  async resume(): Promise<void> {
    const lost = this.settings.filter((one) => !one.table && !one.pool.isAlive(one.connection));
    for (const pool of new Set(lost.map((one) => one.pool))) {
      const connection = await runAsOurs(() => pool.acquireWriter());
      try {
        for (const setting of lost.filter((one) => one.pool === pool)) {
          setting.connection = connection;
          await this.engine.query(connection, setting.parsed.sql, setting.values);
        }
      } finally {
        pool.release(connection);
      }
    }
  }
}

function besideTemporaryTable(table: string, sql: string): IsolationError {
  return new IsolationError(
    `This cannot be undone while the connection keeps the temporary table "${table}" for other ` +
      `tests. Create that table in beforeEach.\n  statement  ${excerpt(sql)}`,
  );
}

function lostTemporaryTable(table: string, sql: string): IsolationError {
  return new IsolationError(
    `The temporary table "${table}" is gone, since an earlier test dropped one of its block's. ` +
      `Create that table in beforeEach.\n  statement  ${excerpt(sql)}`,
  );
}
