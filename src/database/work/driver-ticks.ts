// Drivers and pools hand answers over through `process.nextTick` and timers, so they hang once those
// are faked. They look them up on each use, which is the only seam: they find the real ones there,
// and everyone else finds whatever the test installed.
import { realmState } from '../../support/realm-state';
import { real } from './real-timers';

const state = realmState('driver-ticks', () => ({
  kept: new Set<string>(),
  files: new Set([
    /[\\/](?:mysql2|mariadb|pg|better-sqlite3)[\\/](?:lib|dist)[\\/]/.source,
    /[\\/]node_modules[\\/](?:postgres|pg-pool)[\\/]/.source,
  ]),
}));

function callerFile(callee: () => unknown): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: string } = {};
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_error, [site]) => site?.getFileName() ?? '';
    Error.captureStackTrace(holder, callee);
    return holder.stack ?? '';
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

const isDrivers = (file: string): boolean =>
  file.startsWith('node:') || [...state.files].some((source) => RegExp(source).test(file));

function keep(owner: object, key: string, original: unknown): void {
  if (state.kept.has(key)) return;
  state.kept.add(key);
  let current: unknown = Reflect.get(owner, key);
  const get = (): unknown =>
    current === original || isDrivers(callerFile(get)) ? original : current;
  const set = (replacement: unknown) => (current = replacement);
  Object.defineProperty(owner, key, { configurable: true, enumerable: true, get, set });
}

/** Keeps `process.nextTick` real for the drivers, and for any further `files`, such as an ORM's pool. */
export function keepDriversTicking(files?: RegExp): void {
  if (files) state.files.add(files.source);
  keep(process, 'nextTick', real.nextTick);
}

/** The same for the timers, which only postgres.js and a backup of better-sqlite3 depend on. */
export function keepDriversTimers(): void {
  keepDriversTicking();
  for (const [key, original] of Object.entries(real.timers)) keep(globalThis, key, original);
}
