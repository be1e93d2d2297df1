import timers from 'node:timers';
import { FactoryError } from '../support/factory-error';

// @early: taken before a setup file or a test can put fake timers in their place.
const { setTimeout, clearTimeout } = timers;

export class LintTimeoutError extends FactoryError {}

/** Settles as `work` does, or rejects when the time is up. The work itself cannot be stopped. */
export function within<Result>(milliseconds: number, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new LintTimeoutError(`It did not finish within ${milliseconds / 1000} s.`));
    }, milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
