import { inspect, types } from 'node:util';
import { CallSite } from './call-site';
import { inEnclosingScope } from './declaring';
import { freezeDate } from './frozen-date';
import { SetupError } from './setup-error';

/**
 * Freezes `Date` until the enclosing test or `describe` ends. Timers keep running.
 *
 * @example
 * travelTo('2030-01-01T00:00:00Z');
 * const post = await create('post'); // createdAt is that moment
 */
export function travelTo(date: Date | string | number): void {
  const site = new CallSite(travelTo);
  const readable = types.isDate(date) || typeof date === 'string' || typeof date === 'number';
  const time = readable ? new Date(date).getTime() : NaN;
  if (Number.isNaN(time)) {
    const given = inspect(date, { depth: 0 });
    const message = `travelTo needs a Date, a date string or milliseconds since 1970, not ${given}.`;
    throw site.blame(new SetupError(message));
  }
  inEnclosingScope('travelTo', site, (scope) => scope.onLeave(freezeDate(time)));
}
