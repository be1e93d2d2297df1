import { real } from '../work/real-timers';
import type { Turn, Verdict } from './simulation/turns';

interface Job {
  /** Our own jobs have none, and wait for no transaction. */
  readonly turn: Turn | undefined;
  start(locked: boolean): Promise<unknown>;
}

/** Runs one job at a time, in order, except that a job whose turn has not come lets others pass. */
export class Queue {
  running: { turn: Turn | undefined; done: Promise<unknown> } | undefined;
  private readonly waiting: Job[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly judge: (turn: Turn) => Verdict) {}

  add<Answer>(turn: Turn | undefined, work: (locked: boolean) => Promise<Answer>): Promise<Answer> {
    if (!this.running && this.waiting.length === 0 && (!turn || this.judge(turn) === 'go')) {
      return this.start(turn, work(false));
    }
    return new Promise((resolve, reject) => {
      const start = (locked: boolean) => work(locked).then(resolve, reject);
      this.waiting.push({ turn, start });
      this.advance();
    });
  }

  private start<Answer>(turn: Turn | undefined, done: Promise<Answer>): Promise<Answer> {
    this.running = { turn, done };
    done.then(this.finish, this.finish);
    return done;
  }

  private readonly finish = (): void => {
    this.running = undefined;
    this.advance();
  };

  private advance(): void {
    if (this.running || this.waiting.length === 0) return;
    real.clearTimeout(this.timer);
    const heldUp = new Set<unknown>();
    let wakeAt = Infinity;
    for (const [index, { turn, start }] of this.waiting.entries()) {
      if (turn && heldUp.has(turn.holder)) continue;
      const verdict = turn ? this.judge(turn) : 'go';
      if (typeof verdict === 'string') {
        this.waiting.splice(index, 1);
        void this.start(turn, start(verdict === 'locked'));
        return;
      }
      heldUp.add(turn!.holder);
      wakeAt = Math.min(wakeAt, verdict.waitUntil);
    }
    this.timer = real.setTimeout(() => this.advance(), Math.ceil(wakeAt - real.now()));
  }
}
