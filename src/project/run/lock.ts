import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

// A holder touches its lock every second. One that was killed, or that ran in another container
// with the same folder, is known by a lock that has gone quiet.
const HEARTBEAT = 1_000;
const ABANDONED_AFTER = 15_000;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function isAbandoned(file: string): boolean {
  try {
    const pid = Number(fs.readFileSync(file, 'utf8'));
    return (pid > 0 && !isRunning(pid)) || Date.now() - fs.statSync(file).mtimeMs > ABANDONED_AFTER;
  } catch {
    return false;
  }
}

/** Runs `work` while no other run works on the cache in `folder`. */
export async function withLock<Result>(
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const file = path.join(folder, 'prepare.lock');
  for (;;) {
    try {
      fs.writeFileSync(file, String(process.pid), { flag: 'wx' });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      if (isAbandoned(file)) fs.rmSync(file, { force: true });
      else await sleep(20);
    }
  }
  const heartbeat = setInterval(() => fs.utimes(file, new Date(), new Date(), () => {}), HEARTBEAT);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    fs.rmSync(file, { force: true });
  }
}
