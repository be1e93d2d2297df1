import { fileURLToPath } from 'node:url';
import { VOLATILE } from './inputs';

export interface VariableUse {
  /** How often each variable was read, other than in a copy of them all. */
  reads: Map<string, number>;
  copiers: Set<string>;
}

/** What follows a listing of the variables: a look at each one's attributes, and perhaps its value. */
interface Listing {
  names: string[];
  undescribed: Set<string>;
  unread: Set<string>;
}

function callerOf(trap: (...args: never[]) => unknown): string {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, trap);
  const [, file = ''] =
    /(?:\(|at )((?:file:|\/|\w:\\).*?):\d+:\d+\)?$/m.exec(`${holder.stack}`) ?? [];
  return file.startsWith('file:') ? fileURLToPath(file) : file;
}

/** Follows the use of `process.env`. A listing and then a read of every variable is a copy. */
export function watchVariables(process: NodeJS.Process, isMuted: () => boolean): VariableUse {
  const use: VariableUse = { reads: new Map(), copiers: new Set() };
  let listing: Listing | undefined;
  const count = (name: string | symbol, by = 1): void => {
    if (typeof name !== 'string' || isMuted() || VOLATILE.test(name)) return;
    use.reads.set(name, (use.reads.get(name) ?? 0) + by);
  };

  function get(env: NodeJS.ProcessEnv, name: string | symbol): unknown {
    count(name);
    if (!isMuted() && listing?.unread.delete(name as string) && listing.unread.size === 0) {
      for (const each of listing.names) count(each, -1);
      use.copiers.add(callerOf(get));
    }
    return Reflect.get(env, name);
  }

  process.env = new Proxy(process.env, {
    get,
    has: (env, name) => (count(name), Reflect.has(env, name)),
    ownKeys(env) {
      const names = Object.keys(env).filter((name) => !VOLATILE.test(name));
      listing = { names, undescribed: new Set(names), unread: new Set(names) };
      return Reflect.ownKeys(env);
    },
    getOwnPropertyDescriptor(env, name) {
      // A loop over the listing may ask `hasOwnProperty` as well, before it takes the value.
      const isListed = listing?.undescribed.delete(name as string);
      if (!isListed && !listing?.unread.has(name as string)) count(name);
      return Reflect.getOwnPropertyDescriptor(env, name);
    },
    set: (env, name, value) => Reflect.set(env, name, value),
  });
  return use;
}
