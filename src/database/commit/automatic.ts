import type { Scope } from '../../scope/scope';
import type { ConnectionSource } from '../connection/source';
import type { OuterTransaction } from '../rollback/outer-transaction';
import type { Detour, Sending } from '../rollback/pinned-connection';
import { sendOn, type Result, type Statement } from '../rollback/statement';
import { runAsOurs } from '../work/flow';
import type { JournalEntry } from './journal';
import { mayChangeSchema } from './plain-sql';
import type { RealScopes } from './real-scopes';

/** Stands for the answer to a statement that has to wait until its scope is real. */
export class Diverted {
  constructor(readonly scope: Scope) {}
}

function whyApart(guest: ConnectionSource, host: ConnectionSource): string | false {
  const isAlike =
    guest === host ||
    (!guest.pool.hasOwnSetup() &&
      !host.pool.hasOwnSetup() &&
      JSON.stringify(guest.settings) === JSON.stringify(host.settings));
  return !isAlike && 'a second instance with settings of its own';
}

/** Sees each statement as its turn on the pinned connection comes, and lets only plain ones pass. */
export class Automatic implements Detour {
  constructor(
    private readonly scopes: RealScopes,
    private readonly outer: OuterTransaction,
  ) {}

  async run(sending: Sending): Promise<Result> {
    const { scopes, outer } = this;
    const { statement, source, rolledBack } = sending;
    const { parsed } = statement;
    const scope = scopes.place(sending.scope);
    if (scopes.isReady(scope) && scopes.keepsPinned(scope)) return this.commitOnPinned(sending);
    // Only `:memory:` has these, begun by an outer scope. They cannot be moved.
    if (outer.history.hasTransactions) return rolledBack();
    if (scopes.isReal(scope)) return new Diverted(scope);

    if (!outer.isReady(scope)) await outer.connectFor(scope, source);
    const reason =
      whyApart(source, outer.held!.source) ||
      (scopes.tables.knownReason(parsed) ?? (await scopes.tables.reasonFor(parsed)));
    if (reason) {
      scopes.enter(scope, reason).catch(() => undefined);
      return new Diverted(scope);
    }
    if (parsed.kind === 'read') {
      // With nothing to roll back it needs no transaction, and so leaves no lock behind.
      const isAlone = outer.history.entries.length === 0;
      return isAlone ? sendOn(outer.held!.connection, statement) : rolledBack();
    }
    if (mayChangeSchema(parsed)) scopes.tables.noteSchemaChange(scope);
    const entry: JournalEntry = { scope, statement, source };
    scopes.journal.add(entry);
    entry.result = await rolledBack();
    if (!parsed.tables) await outer.endIfEmpty();
    return entry.result;
  }

  /**
   * An in-memory database's one connection commits each statement. While the application has
   * transactions open, they are simulated inside one of ours, which commits when the last has ended.
   */
  private async commitOnPinned({ scope, statement, source, rolledBack }: Sending): Promise<Result> {
    const { scopes, outer } = this;
    const { history } = outer;
    const { parsed } = statement;
    const settle = async () => {
      if (history.entries.length > 0 && history.open.size === 0) await outer.commit(source);
    };
    scopes.noteStatement(scope, parsed);
    scopes.connections.noteSession(scope, source.pool, parsed);
    await outer.connectFor(scope, source);
    await settle();
    if (history.open.size === 0 && parsed.kind !== 'begin' && parsed.kind !== 'savepoint') {
      return sendOn(outer.held!.connection, statement);
    }
    return rolledBack((read) => this.readCommitted(read, source)).finally(settle);
  }

  private async readCommitted(statement: Statement, { pool }: ConnectionSource): Promise<Result> {
    const connection = await runAsOurs(() => pool.acquire());
    return sendOn(connection, statement).finally(() => pool.release(connection));
  }
}
