// Tells when the statements on one socket have ended, so that the copy is not put back under them.
import type { Scope } from '../../../scope/scope';
import type { Conversation } from '../../drivers/wire';
import { real } from '../../work/real-timers';

/** A transaction that is silent for so many milliseconds is not about to end. */
const SILENCE = 200;

export class Running {
  /** Whose work the last statement is. postgres.js sends what has waited in its pool with no origin. */
  origin: Scope | undefined;
  private answered: Promise<void> | undefined;
  private resolve: (() => void) | undefined;
  /** Whether it is work that outlives a test, such as a queue's poller. */
  private isBackground = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly conversation: Conversation) {}

  /** Gives what resolves with the answer, or for background work with the end of its transaction. */
  start(origin: Scope | undefined): Promise<void> {
    real.clearTimeout(this.timer);
    const goesOn = this.origin?.kind === 'test' && this.origin.state === 'open';
    this.origin = origin ?? (goesOn ? this.origin : undefined);
    this.isBackground = origin?.kind !== 'test' && origin?.kind !== 'probe';
    return (this.answered ??= new Promise((resolve) => (this.resolve = resolve)));
  }

  /** Whether a statement goes on with work that is being waited for, and so must not itself wait. */
  isAwaited(origin: Scope | undefined): boolean {
    const { isInTransaction, session } = this.conversation;
    if (!this.answered || (origin && origin.state !== 'open')) return false;
    // PostgreSQL answers a statement's several messages only after the last.
    return (this.isBackground && isInTransaction) || !!session?.isMidStatement;
  }

  noteHeard(): void {
    const { isIdle, isInTransaction } = this.conversation;
    if (!this.answered || !isIdle) return;
    if (!isInTransaction || !this.isBackground) return this.end();
    real.clearTimeout(this.timer);
    this.timer = real.setTimeout(this.end, SILENCE).unref();
  }

  readonly end = (): void => {
    this.resolve?.();
    this.answered = this.resolve = undefined;
  };
}
