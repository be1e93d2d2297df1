import { enclosingTransactions } from '../work/flow';
import { hasEnded } from '../work/leftovers';
import { real, settlesWithin } from '../work/real-timers';
import type { Lease } from './lease';

/** In milliseconds. A transaction that is silent for so long is waiting for the one that waits for it. */
const PATIENCE = 2000;

/**
 * Where there is one connection, the application's transactions take turns. One that could never
 * get its turn goes ahead, and gets the answer that it would on the ORM's own single connection.
 */
export class Turns {
  private holder: { lease: Lease; ended: Promise<void>; end(): void } | undefined;
  private activeAt = 0;

  async take(lease: Lease): Promise<void> {
    const within = enclosingTransactions();
    for (let holder; (holder = this.holder) && !hasEnded(holder.lease.origin);) {
      if (within?.includes(holder.lease.pool.transactionOf(holder.lease.options)!)) return;
      const left = this.activeAt + PATIENCE - real.now();
      if (left <= 0) return;
      await settlesWithin(holder.ended, Math.min(left, PATIENCE));
    }
    let end!: () => void;
    this.holder = { lease, ended: new Promise((resolve) => (end = resolve)), end };
    this.activeAt = Infinity;
  }

  /** Follows a statement, or the taking of the connection. */
  follow(lease: Lease, answer: Promise<unknown>): void {
    if (this.holder?.lease !== lease) return;
    const note = () => this.holder?.lease === lease && (this.activeAt = real.now());
    this.activeAt = Infinity;
    answer.then(note, note);
  }

  end(lease: Lease): void {
    if (this.holder?.lease !== lease) return;
    this.holder.end();
    this.holder = undefined;
  }
}
