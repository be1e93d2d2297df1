import type { ParsedSql } from '../sql/parse';
import { enclosingTransactions, isManaged } from '../work/flow';
import { real, settlesWithin } from '../work/real-timers';

/** A connection that is in a transaction which has read or written, or in a write of its own. */
interface Holding {
  readonly id: string | undefined;
  readonly ended: Promise<void>;
  end(): void;
  running: number;
  activeAt: number;
  wrote: boolean;
  /** The longest silence that it has been waited out for. */
  outwaited: number;
}

/** How long a silent transaction is waited for, in milliseconds, by what it holds up. */
const patience = { unmanaged: 250, managed: 1000, write: 2000 };

/**
 * Where a database has one writer, simultaneous transactions on real connections would fail as
 * busy. They take turns instead. A transaction that seems to be waiting for the statement itself is
 * not waited for, and the database then gives its own answer.
 */
export class WriterTurns {
  private readonly holdings = new Map<object, Holding>();
  /** Each wait that was in vain halves the next, so that a loop of them cannot time a test out. */
  private stalls = 0;

  async run<Answer>(
    connection: object,
    parsed: ParsedSql,
    isInTransaction: () => boolean,
    send: () => Promise<Answer>,
  ): Promise<Answer> {
    const locks = parsed.kind === 'begin' && /\b(?:immediate|exclusive)\b/.test(parsed.masked);
    const writes = locks || (parsed.kind === 'write' && parsed.verb !== 'pragma');
    const wantsTurn = writes || (parsed.kind === 'read' && isInTransaction());
    if (!wantsTurn && !this.holdings.has(connection)) return send();

    const within = enclosingTransactions();
    for (let other; wantsTurn && (other = this.obstacle(connection, writes, within));) {
      await this.waitFor(other, this.patienceWith(other, writes));
    }
    const own = this.holdings.get(connection) ?? this.hold(connection);
    own.wrote ||= writes;
    own.running += 1;
    try {
      return await send();
    } finally {
      own.activeAt = real.now();
      if (--own.running === 0 && !isInTransaction()) this.release(connection);
    }
  }

  release(connection: object): void {
    this.holdings.get(connection)?.end();
    this.holdings.delete(connection);
  }

  /** Starts afresh, for another scope. */
  reset(): void {
    this.stalls = 0;
  }

  private hold(connection: object): Holding {
    let end!: () => void;
    const ended = new Promise<void>((resolve) => (end = resolve));
    const { uuid: id } = connection as { uuid?: string };
    const holding = { id, ended, end, running: 0, activeAt: 0, wrote: false, outwaited: 0 };
    this.holdings.set(connection, holding);
    return holding;
  }

  private patienceWith({ id, wrote }: Holding, writes: boolean): number {
    if (wrote && writes) return patience.write;
    return Math.max(patience[isManaged(id) ? 'managed' : 'unmanaged'] / 2 ** this.stalls, 2);
  }

  private obstacle(connection: object, writes: boolean, within?: readonly string[]) {
    for (const [other, holding] of this.holdings) {
      if (other === connection || within?.includes(holding.id!)) continue;
      if (holding.outwaited < this.patienceWith(holding, writes)) return holding;
    }
    return undefined;
  }

  private async waitFor(holding: Holding, allowed: number): Promise<void> {
    const since = real.now();
    // One that polls for the statement's effect never falls silent.
    for (let left = allowed; left > 0;) {
      if (await settlesWithin(holding.ended, left)) return;
      const silentSince = holding.running > 0 ? real.now() : holding.activeAt;
      left = Math.min(silentSince + allowed, since + 2 * patience.write) - real.now();
    }
    if (holding.outwaited === 0) this.stalls += 1;
    holding.outwaited = Math.max(holding.outwaited, allowed);
  }
}
