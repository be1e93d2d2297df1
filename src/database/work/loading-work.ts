import type { Scope } from '../../scope/scope';
import { currentScope, originScope } from '../../scope/stack';
import { real } from './real-timers';

/** How long after a statement the next one still counts as part of the same work, in milliseconds. */
const pause = { afterRead: 2, afterWrite: 100 };
const longest = 3000;

/**
 * Work that an application starts as it loads and nobody awaits: `sequelize.sync().then(seed)`.
 * It belongs to the file, not to whichever test is running by then, so tests' statements wait until
 * it falls quiet. Work that stays busy for seconds is a background job, and is not waited for.
 */
export class LoadingWork {
  /** Set while the work lasts. */
  done: Promise<void> | undefined;
  private file: Scope | undefined;
  private finish = () => {};
  private running = 0;
  private hasWritten = false;
  private startedAt = 0;
  private timer: NodeJS.Timeout | undefined;

  /** The file's scope, if the running flow is such work. */
  scope(): Scope | undefined {
    const origin = originScope();
    if (origin && origin.kind !== 'file') return undefined;
    const current = currentScope();
    const file = this.done ? this.file : current?.kind === 'file' ? current : undefined;
    return file?.state === 'open' ? file : undefined;
  }

  track<Answer>(file: Scope, step: Promise<Answer>, isWrite = false): Promise<Answer> {
    if (!this.done) {
      this.done = new Promise((resolve) => (this.finish = resolve));
      [this.file, this.hasWritten, this.startedAt] = [file, false, Infinity];
    }
    this.hasWritten ||= isWrite;
    this.running += 1;
    real.clearTimeout(this.timer);
    return step.finally(() => {
      // Counted from the first answer, since making the database may itself take a while.
      this.startedAt = Math.min(this.startedAt, real.now());
      this.running -= 1;
      if (real.now() - this.startedAt > longest) this.end();
      else if (this.running === 0) {
        this.timer = real.setTimeout(
          this.end,
          this.hasWritten ? pause.afterWrite : pause.afterRead,
        );
      }
    });
  }

  private readonly end = (): void => {
    this.done = undefined;
    this.finish();
  };
}
