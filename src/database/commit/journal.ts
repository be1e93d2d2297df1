import type { Scope } from '../../scope/scope';
import type { ConnectionSource } from '../connection/source';
import { excerpt, IsolationError, messageOf } from '../errors';
import { sameAnswer } from '../rollback/replay';
import { sendOn, type Result, type Statement } from '../rollback/statement';

export interface JournalEntry {
  readonly scope: Scope;
  readonly statement: Statement;
  readonly source: ConnectionSource;
  /** Missing for one that failed. It is sent again all the same, since it may have used an id up. */
  result?: Result;
}

/**
 * The plain writes of the open scopes, in order. One transaction holds them all, and cannot be
 * committed a scope at a time. So going real rolls it back and sends them again.
 */
export class Journal {
  private entries: JournalEntry[] = [];

  /** The innermost open scope that has written. */
  get lastScope(): Scope | undefined {
    this.prune();
    return this.entries.at(-1)?.scope;
  }

  add(entry: JournalEntry): void {
    this.prune();
    this.entries.push(entry);
  }

  /** Takes the entries out, by scope and outermost first. */
  drain(): Map<Scope, JournalEntry[]> {
    this.prune();
    const byScope = new Map<Scope, JournalEntry[]>();
    for (const entry of this.entries.splice(0)) {
      if (!byScope.get(entry.scope)?.push(entry)) byScope.set(entry.scope, [entry]);
    }
    return byScope;
  }

  private prune(): void {
    const { entries } = this;
    while (entries.length > 0 && entries[entries.length - 1].scope.state !== 'open') entries.pop();
  }
}

function differs({ parsed }: Statement, how: string): IsolationError {
  return new IsolationError(
    `To go on with real commits, the earlier writes were made again, and this one ${how}.\n` +
      `  statement  ${excerpt(parsed.sql)}\n` +
      'Call useRealTransactions() at the top of this file or describe, to commit from the start.',
  );
}

/** Commits the entries on a real connection, and checks that each gives what it gave before. */
export async function commitAgain(entries: JournalEntry[], connection: object): Promise<void> {
  const { engine } = entries[0].source;
  let isOpen = false;
  // Writes that succeeded share a transaction, which spares the disk a flush for each.
  const open = async (wanted: boolean) => {
    if (wanted !== isOpen) await engine.execOn(connection, wanted ? 'BEGIN' : 'COMMIT');
    isOpen = wanted;
  };
  for (const { statement, result } of entries) {
    const writesRows = result !== undefined && statement.parsed.tables !== undefined;
    await open(writesRows && entries.length > 1);
    const [again] = await Promise.allSettled([sendOn(connection, statement)]);
    if (again.status === 'rejected') {
      if (result !== undefined) throw differs(statement, `failed (${messageOf(again.reason)})`);
    } else if (result === undefined || (writesRows && !sameAnswer(engine, result, again.value))) {
      throw differs(statement, 'gave another result');
    }
  }
  await open(false);
}
