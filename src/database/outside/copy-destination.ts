// A test file's copy, as the destination of outside connections. They cannot share the pinned
// connection, so a scope that uses one goes real.
import { beforeProbes } from '../../scope/probe';
import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import { FactoryError } from '../../support/factory-error';
import { canGoReal, goReal, goRealNow, isRealNow } from '../isolation';
import { noteRunning, noteSent, overdueSql } from '../isolation';
import { MISSING_TABLE_ADVICE } from '../drivers/destination';
import type { Destination, OutsideConnection } from '../drivers/destination';
import { findDriver, loadDriver } from '../drivers/find-driver';
import type { Answer } from '../drivers/kept-connection';
import { fromLatin1 } from '../drivers/wire';
import { IsolationError, LeftoverWorkError } from '../errors';
import { parseSql, type ParsedSql } from '../sql/parse';
import type { Client, Copy } from '../template/copy';
import { databaseSettings } from '../template/settings';
import type { ServerAccess } from '../store/store';
import { describeTarget, templateFor } from '../template/target';
import { hasEnded, openScope, refuseLeftover, titleOf } from '../work/leftovers';
import { settlesWithin } from '../work/real-timers';
import { fileHasEnded } from './after-end';
import { FactoryConnection } from './factory-connection';
import { changesNothing, isHarmless } from './harmless';
import { refuseWriteInPlace } from './in-place';
import { accessTo, type SealedLogins } from './logins';

export interface RealmFacts {
  logins: SealedLogins | undefined;
  /** Whether later test files run in this realm too, and may use its connections. */
  isLasting: boolean;
}

const REASON = 'another connection';
/** In milliseconds. A statement that is still waiting then is cut off with the other connections. */
const CLOSE_PATIENCE = 1000;

export function tooLate(who: string): IsolationError {
  return new IsolationError(
    `${who} used the database, and cannot wait while this test's rows are committed for it. ` +
      'Call useRealTransactions() at the top of this file or describe.',
  );
}

const isAfterFile = (): boolean => !currentScope() && databaseSettings().closed;

export class CopyDestination implements Destination, Client {
  /** Set once a child has connected. It may be there for as long as the realm. */
  hasChildren = false;
  private readonly tracked = new Set<OutsideConnection>();
  private readonly watched = new WeakSet<Scope>();
  private hasWarned = false;
  /** A statement is handed in more than once, and may be long. */
  private last: { sql: string; parsed: ParsedSql } | undefined;
  private factories: FactoryConnection | undefined;

  constructor(
    readonly copy: Copy,
    readonly facts: RealmFacts,
  ) {
    copy.clients.push(this);
    beforeProbes.add(() => this.scopeEntered());
  }

  locate(): string {
    const { copy } = this;
    if (copy.shared) return copy.target.database;
    if (copy.dialect.hasServer) return copy.name();
    copy.readyNow();
    return copy.location!;
  }

  async open(): Promise<string> {
    if (isAfterFile()) return refuseLeftover(undefined);
    if (!this.copy.shared) await this.copy.ready();
    return this.locate();
  }

  /** Sends a statement of a factory's or a matcher's through the project's driver. */
  async query(sql: string, values?: unknown[]): Promise<Answer> {
    const factories = (this.factories ??= new FactoryConnection(this.copy.dialect, async () => {
      const { driver, login } = await this.access();
      return { driver, login: { ...login, database: await this.open() } };
    }));
    // A synchronous driver cannot wait for the test to go real.
    if (!this.copy.dialect.hasServer) await this.admit('');
    return factories.send(sql, values);
  }

  admit(sql: string): Promise<void> | undefined {
    const origin = originScope();
    if (hasEnded(origin) || isAfterFile()) return refuseLeftover(origin, sql && fromLatin1(sql));
    if (this.copy.shared && !isHarmless(sql, this.copy.dialect)) {
      return Promise.reject(this.noteWrite(sql));
    }
    if (!this.needsCommits() || isRealNow(this.copy)) return void this.note(sql);
    return goReal(REASON, this.copy, true).then(() => this.note(sql));
  }

  admitNow(sql: string): void {
    const origin = originScope();
    if (isAfterFile()) throw fileHasEnded();
    if (hasEnded(origin)) {
      refuseLeftover(origin, sql).catch(() => undefined);
      throw new LeftoverWorkError(`This work was started by ${titleOf(origin)}, which has ended.`);
    }
    if (this.copy.shared && !isHarmless(sql, this.copy.dialect)) throw this.noteWrite(sql);
    if (!this.needsCommits() || isRealNow(this.copy) || goRealNow(REASON, this.copy, true)) {
      return this.note(sql);
    }
    const error = tooLate('A synchronous driver');
    openScope(currentScope())?.fail(error);
    throw error;
  }

  noteRunning(answered: Promise<unknown>, sql: string, origin?: Scope): void {
    this.note(sql);
    if (!this.needsCommits()) return;
    noteRunning(this.copy, answered, !changesNothing(this.parse(sql)), origin);
  }

  /**
   * For a program that reaches the copy out of our sight. Any gets a template that is being built.
   * A test goes real only for a database's own client, and only if that can be done at once.
   */
  locateForProgram(isClient: boolean): string | undefined {
    const { copy } = this;
    if (copy.building) return this.locate();
    if (!isClient || copy.shared || isAfterFile() || hasEnded(originScope())) return undefined;
    const location = this.locate();
    // It would get other ids than with real commits.
    if (overdueSql(copy).length > 0) return undefined;
    return copy.isMade && goRealNow('a program that is not Node', copy) ? location : undefined;
  }

  track(connection: OutsideConnection): () => void {
    this.tracked.add(connection);
    return () => void this.tracked.delete(connection);
  }

  /** A scope has to be real from its start if a connection's statements cannot wait for that. */
  scopeEntered(): Promise<void> | undefined {
    const isDue = [...this.tracked].some(({ isSynchronous }) => isSynchronous);
    return isDue && canGoReal(this.copy) ? goReal(REASON, this.copy, true) : undefined;
  }

  noteMissingTable(message: string): void {
    // The library may well swallow its error.
    if (this.hasWarned || isAfterFile()) return;
    this.hasWarned = true;
    console.warn(`factory-jest: ${message}\n  ${MISSING_TABLE_ADVICE}`);
  }

  noteWrite(sql?: string): Error {
    return refuseWriteInPlace(this.copy.target, sql);
  }

  async access(): Promise<ServerAccess> {
    const { copy, facts } = this;
    const other = copy.clients.find((client) => client !== this);
    if (other) return other.access();
    const { site, templates } = databaseSettings();
    const template = templateFor(copy.target, templates)?.name;
    if (template && facts.logins && copy.dialect.hasServer) return accessTo(template, facts.logins);
    if (copy.dialect.hasServer) {
      throw new FactoryError(`factory-jest has no login to ${describeTarget(copy.target)} here.`);
    }
    const driver = loadDriver(findDriver(copy.dialect, [site.root]));
    return { driver, login: { database: copy.target.database, options: {} } };
  }

  askIdle(_sessions: string[], sql: string): Promise<string | undefined>[] {
    return [...this.tracked].flatMap((open) => open.askIfIdle?.(sql) ?? []);
  }

  keepsCopy(): boolean {
    return this.facts.isLasting && isAfterFile() && (this.hasChildren || this.tracked.size > 0);
  }

  async disconnect(): Promise<boolean> {
    const { factories } = this;
    this.factories = undefined;
    if (factories) await settlesWithin(factories.close(), CLOSE_PATIENCE);
    if (this.keepsCopy()) return false;
    await Promise.allSettled([...this.tracked].map(async (open) => open.close(isAfterFile())));
    return false;
  }

  /** The configured database is read as it is, without the test's own rows. */
  private needsCommits(): boolean {
    return !this.copy.shared && currentScope() !== undefined;
  }

  private parse(sql: string): ParsedSql {
    const { hasServer, syntax } = this.copy.dialect;
    if (this.last?.sql !== sql) {
      this.last = { sql, parsed: parseSql(hasServer ? fromLatin1(sql) : sql, syntax) };
    }
    return this.last.parsed;
  }

  private note(sql: string): void {
    if (this.copy.shared || !sql) return;
    if (!currentScope() && !changesNothing(this.parse(sql))) this.copy.changes.noteUnseen();
    noteSent(this.copy, this.parse(sql));
    this.watchScope();
  }

  /** Registered after going real, so that it runs before the copy is put back. */
  private watchScope(): void {
    const scope = openScope(currentScope())?.undoneWith;
    if (!scope || scope.kind === 'probe' || this.watched.has(scope)) return;
    this.watched.add(scope);
    scope.onLeave(async () => {
      await Promise.allSettled(
        [...this.tracked].map(async (open) => (open.noteRestore?.(), open.abandonWork?.())),
      );
      // Only comparing everything is sure to end what is left, whatever that has locked.
      if ([...this.tracked].some(({ isAtWork }) => isAtWork)) this.copy.changes.noteUnseen();
    });
  }
}
