import path from 'node:path';
import { lock } from 'proper-lockfile';

/** Waits until nobody else has the lock of `folder`. Gives the step that releases it. */
export async function takeLock(folder: string): Promise<() => Promise<void>> {
  const release = await lock(folder, {
    lockfilePath: path.join(folder, 'lock'),
    retries: { forever: true, minTimeout: 20, maxTimeout: 100, maxRetryTime: 3_600_000 },
    // A holder that stalls for ten seconds loses the lock. Two runs then build a template each,
    // which costs only time.
    onCompromised() {},
  });
  return () => release().catch(() => undefined);
}

/** Runs `work` while no other run works on the cache in `folder`. */
export async function withLock<Result>(
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const release = await takeLock(folder);
  return work().finally(release);
}
