import { matcherNames } from '../matchers/names';

type Matcher = (...args: unknown[]) => never;

/** Stand-ins that load the matchers when one is first used. */
export function lazyMatchers(): Record<string, Matcher> {
  const standIn = (name: string): Matcher =>
    function (this: unknown, ...args) {
      return require('../matchers').matchers[name].apply(this, args) as never;
    };
  return Object.fromEntries(matcherNames.map((name) => [name, standIn(name)]));
}
