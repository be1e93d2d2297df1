import { realmState } from '../../support/realm-state';
import { real } from './real-timers';

const driverFile = /^node:|[\\/](?:mysql2|mariadb|pg|sequelize-pool)[\\/](?:lib|dist)[\\/]/;
const installed = realmState('driver-ticks', () => ({ yet: false }));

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

/**
 * The MySQL drivers and Sequelize's pool hand over every answer through `process.nextTick`, so they
 * hang once it is faked. They look it up on each use, which is the only seam: from now on they find
 * the real one there, and everyone else finds whatever the test installed.
 */
export function keepDriversTicking(): void {
  if (installed.yet) return;
  installed.yet = true;
  let current = process.nextTick;
  const get = (): typeof current =>
    current === real.nextTick || driverFile.test(callerFile(get)) ? real.nextTick : current;
  Object.defineProperty(process, 'nextTick', {
    configurable: true,
    enumerable: true,
    get,
    set: (replacement: typeof current) => (current = replacement),
  });
}
