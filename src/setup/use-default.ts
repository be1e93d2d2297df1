import { inspect, types } from 'node:util';
import { setDefaultParent } from '../factory';
import { isPlainRecord } from '../factory/evaluation/default-parents';
import { isPlainData } from '../factory/values';
import { realmState } from '../support/realm-state';
import { CallSite } from './call-site';
import { inEnclosingScope, refuseMore, runningScope } from './declaring';
import { declarationOf, type Declaration } from './handle';
import { currentRunner } from './runner';
import { SetupError } from './setup-error';

interface Default {
  source: object;
  site: CallSite;
}

/** The defaults in force, outermost first. */
const defaults = realmState('defaults', (): Default[] => []);

function asRecord(value: unknown, site: CallSite): object {
  if (isPlainData(value) && !isPlainRecord(value)) {
    const message =
      'useDefault cannot tell which model a plain object is of. Pass a record that a factory gave: ' +
      "for a row that exists, await findOrCreate('account', { id }).";
    throw site.blame(new SetupError(message));
  }
  const isPromise = types.isPromise(value);
  if (typeof value === 'object' && value !== null && !Array.isArray(value) && !isPromise) {
    return value;
  }
  const given = isPromise ? 'a promise. Await it first' : inspect(value, { depth: -1 });
  throw site.blame(
    new SetupError(`useDefault needs one record, or a handle to one, not ${given}.`),
  );
}

function apply({ source, site }: Default): void {
  const declaration = declarationOf(source);
  if (!declaration) return setDefaultParent(source);
  if (declaration.whyMissing(runningScope()!) !== undefined) return;
  const read = () => asRecord((source as () => unknown)(), site);
  setDefaultParent(read(), read);
}

/** Puts a default into effect now that its `given` is made, beneath those that were set after it. */
export function refreshDefaults(made: Declaration): void {
  const index = defaults.findIndex(({ source }) => declarationOf(source) === made);
  if (index >= 0) defaults.slice(index).forEach(apply);
}

/**
 * Makes every factory that needs a parent of this model take this one, until the enclosing test
 * or `describe` ends. An association that asks for traits or overrides still makes its own.
 *
 * @example
 * const account = givenOnce('account');
 * useDefault(account);
 */
export function useDefault(recordOrHandle: object): void;
export function useDefault(recordOrHandle: object, ...rest: unknown[]): void {
  const site = new CallSite(useDefault);
  refuseMore('useDefault', site, rest);
  if (declarationOf(recordOrHandle)?.isAwaited) {
    const message = 'useDefault cannot wait for a given.lazy. Declare the record with given.';
    throw site.blame(new SetupError(message));
  }
  if (!declarationOf(recordOrHandle)) asRecord(recordOrHandle, site);
  // In a test or hook the value is due now, and a handle that has none says why.
  else if (!currentRunner()?.isCollecting()) (recordOrHandle as () => unknown)();

  inEnclosingScope('useDefault', site, (scope) => {
    const entry = { source: recordOrHandle, site };
    defaults.push(entry);
    scope.onLeave(() => defaults.splice(defaults.indexOf(entry), 1));
    apply(entry);
  });
}
