// A custom environment or a global setup runs outside Jest's sandbox. A client that it makes and
// hands to the tests outlives every test file, and its ORM can neither redirect it nor roll it back.
import { watched } from '../../src/orm/orms';
import type { Bridge } from './bridge';

let running: Bridge | undefined;
let isWatching = false;

/** Tells this file's sandbox of each statement that such a client is about to send. */
export function watchOutsideInstances(bridge: Bridge | undefined): void {
  running = bridge;
  if (isWatching) return;
  isWatching = true;
  for (const { title, loading } of watched) {
    const guard = (library: unknown): void =>
      loading.beforeUse?.(library, () => running?.onOutsideStatement?.(title));
    loading.loadedCopies?.(require.cache).forEach(guard);
    loading.onLoaded?.(Function, guard);
  }
}
