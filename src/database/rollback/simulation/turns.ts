import type { Scope } from '../../../scope/scope';
import { real } from '../../work/real-timers';
import { clash, locksOf, refusesToWait, type Lock } from './locks';
import { isControl } from '../../sql/parse';
import type { Engine } from '../engine';
import type { Statement } from '../statement';
import type { Holder, Transaction } from './transaction';

/** A statement that waits for the connection. */
export interface Turn {
  readonly holder: Holder;
  readonly statement: Statement;
  /** The ids of the managed transactions whose callback sent it. */
  readonly within: readonly string[] | undefined;
  waitingSince?: number;
}

/** `locked`: production would still be waiting for a lock. */
export type Verdict = 'go' | 'locked' | { waitUntil: number };

/** How long a silent transaction is waited for, in milliseconds, by what it holds up. */
const patience = { read: 20, unmanaged: 250, managed: 1000, lock: 2000 };

export function locksWanted(
  statement: Statement,
  transaction: Transaction | undefined,
  engine: Engine,
): Lock[] {
  if (engine.locking !== 'rows') return [];
  const readsLock = !!engine.rules.serializableReadsLock && transaction?.level === 'serializable';
  return locksOf(statement.parsed, statement.values, readsLock);
}

function isLockedBy(holder: Transaction, turn: Turn, engine: Engine): boolean {
  if (engine.locking === 'rows')
    return clash(locksWanted(turn.statement, turn.holder.transaction, engine), holder.locks);
  const { kind } = turn.statement.parsed;
  if (engine.locking === 'none' || kind === 'read') return false;
  // A reader stops only a commit, and a transaction that writes may yet outlast it.
  return holder.wrote || (engine.locking === 'readers' && !turn.holder.transaction);
}

/**
 * Transactions take turns, which is one of the orders that production could give them. Waiting is
 * always faithful, but the transaction may itself be waiting for the statement. That is likely when
 * its own callback sent the statement, or when it has fallen silent; then the statement goes first.
 */
export class Turns {
  private readonly stalls = new WeakMap<Scope, number>();

  constructor(private readonly isManaged: (id: string | undefined) => boolean) {}

  judge(turn: Turn, open: ReadonlySet<Transaction>, engine: Engine): Verdict {
    const { parsed } = turn.statement;
    const own = turn.holder.transaction;
    const takesLock = parsed.kind === 'begin' && /\b(?:immediate|exclusive)\b/.test(parsed.masked);
    if ((isControl(parsed) && !takesLock) || own?.aborted || own?.doom) return 'go';

    const now = real.now();
    const since = (turn.waitingSince ??= now);
    const startsHolding =
      parsed.kind !== 'read' ||
      (own &&
        own.holdingSince === undefined &&
        (own.readsSnapshot ||
          locksWanted(turn.statement, turn.holder.transaction, engine).length > 0));
    const stalled: Transaction[] = [];
    let waitUntil = 0;
    let locked = false;
    for (const holder of open) {
      if (holder === own || holder.holdingSince === undefined) continue;
      const silentSince = Math.max(since, holder.activeAt);
      if (isLockedBy(holder, turn, engine)) {
        if (refusesToWait(parsed)) return 'locked';
        locked = true;
        waitUntil = Math.max(waitUntil, silentSince + patience.lock);
      } else if (!holder.overtaken && !turn.within?.includes(holder.holder.id!)) {
        if (!startsHolding && !holder.wrote) continue;
        if (startsHolding) stalled.push(holder);
        const allowed = startsHolding ? this.patienceWith(holder) : patience.read;
        // One that polls for the statement's effect never falls silent.
        const atMost = Math.max(since, holder.holdingSince) + patience.lock;
        waitUntil = Math.max(waitUntil, Math.min(silentSince + allowed, atMost));
      }
    }
    if (waitUntil > now) return { waitUntil };
    for (const holder of stalled) {
      holder.overtaken = true;
      this.stalls.set(holder.scope, (this.stalls.get(holder.scope) ?? 0) + 1);
    }
    return locked ? 'locked' : 'go';
  }

  /** Halves with each wait that was in vain, so that a loop of them cannot time a test out. */
  private patienceWith(holder: Transaction): number {
    const full = this.isManaged(holder.holder.id) ? patience.managed : patience.unmanaged;
    return Math.max(full / 2 ** (this.stalls.get(holder.scope) ?? 0), 2);
  }
}
