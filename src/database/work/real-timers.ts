import { runInThisContext } from 'node:vm';
import { realmState } from '../../support/realm-state';

/**
 * Node's own process and timers. Jest fakes those of its sandbox, which this reaches past. Vitest
 * fakes these very ones, but only after this module has taken them.
 */
export const real = realmState('real-timers', () => {
  const main = runInThisContext('globalThis') as typeof globalThis;
  const { setTimeout, clearTimeout, setImmediate, clearImmediate } = main;
  return {
    /** As a test finds them before they are faked. */
    timers: { setTimeout, clearTimeout, setImmediate, clearImmediate },
    Date: main.Date,
    process: main.process,
    nextTick: main.process.nextTick,
    setTimeout: main.setTimeout.bind(main),
    clearTimeout: main.clearTimeout.bind(main),
    setImmediate: main.setImmediate.bind(main),
    now: main.performance.now.bind(main.performance),
  };
});

/** Whether `work` settles within that many real milliseconds. */
export function settlesWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = real.setTimeout(() => resolve(false), milliseconds);
    const settled = () => {
      real.clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}
