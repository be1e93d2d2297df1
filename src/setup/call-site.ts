import { captureSite, framesOf, repeats } from '../factory/errors/call-site';
import { pointAtCaller } from '../factory/errors/chain';

/**
 * A line of the user's code. It is kept as stack frames, not as text, because only the runner
 * can map a frame back to the source and print the code around it.
 */
export class CallSite {
  readonly trace: { stack?: string };

  /** Notes who called `entry`, a function that is now running. */
  constructor(entry: (...args: never[]) => unknown) {
    this.trace = captureSite(entry);
  }

  /** Makes this line the first that the runner shows for `error`. `next` is shown below it. */
  blame<Thrown extends Error>(error: Thrown, next?: CallSite): Thrown {
    // A helper that the error passes through would point it at its own caller, unless this has.
    pointAtCaller(error, this.trace);
    const frames = next ? [...this.frames().slice(0, 1), ...next.frames()] : this.frames();
    error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
    return error;
  }

  repeats(earlier: CallSite): boolean {
    return repeats(this.trace, earlier.trace);
  }

  private frames(): string[] {
    return framesOf(this.trace.stack);
  }
}
