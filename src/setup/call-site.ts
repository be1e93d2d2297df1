import { captureSite, framesOf } from '../factory/call-site';

/**
 * A line of the user's code. It is kept as stack frames, not as text, because only the runner
 * can map a frame back to the source and print the code around it.
 */
export class CallSite {
  private readonly trace: { stack?: string };

  /** Notes who called `entry`, a function that is now running. */
  constructor(entry: (...args: never[]) => unknown) {
    this.trace = captureSite(entry);
  }

  /** Makes this line the first that the runner shows for `error`. `next` is shown below it. */
  blame<Thrown extends Error>(error: Thrown, next?: CallSite): Thrown {
    const frames = next ? [...this.frames().slice(0, 1), ...next.frames()] : this.frames();
    error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
    return error;
  }

  private frames(): string[] {
    return framesOf(this.trace.stack);
  }
}
