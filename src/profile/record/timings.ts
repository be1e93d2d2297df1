import { types } from 'node:util';
import type { Timing } from '../recording';
import { SharedClock, Stopwatch } from './clock';

/** Counts and times pieces of work by name. Those that overlap on one clock share the time. */
export class Timings {
  private readonly timings = new Map<string, Timing>();
  private readonly clocks = new Map<string, SharedClock>();

  /** `clockOf` names the clock on which a piece of work runs. */
  constructor(private readonly clockOf: (name: string) => string) {}

  measure<Result>(name: string, work: () => Result): Result {
    const timing = this.timings.get(name) ?? { name, count: 0, time: 0 };
    const clock = this.clocks.get(this.clockOf(name)) ?? new SharedClock();
    this.timings.set(name, timing);
    this.clocks.set(this.clockOf(name), clock);
    const stopwatch = new Stopwatch(clock);
    const stop = (): void => {
      stopwatch.stop();
      timing.time += stopwatch.time;
    };
    timing.count++;
    let result: Result | undefined;
    try {
      return (result = work());
    } finally {
      if (types.isPromise(result)) result.then(stop, stop);
      else stop();
    }
  }

  /** Counts a piece of work that was timed elsewhere. */
  add(name: string, time: number): void {
    const timing = this.timings.get(name) ?? { name, count: 0, time: 0 };
    this.timings.set(name, { name, count: timing.count + 1, time: timing.time + time });
  }

  /** What was measured since the last call. */
  take(): Timing[] {
    const taken = [...this.timings.values()];
    this.timings.clear();
    this.clocks.clear();
    return taken;
  }
}
