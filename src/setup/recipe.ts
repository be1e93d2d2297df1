import { inspect } from 'node:util';
import type { CallSite } from './call-site';
import { records } from './records';
import { couldNotMake, SetupError } from './setup-error';

/** How to make a declared value, and how errors speak of it. */
export interface Recipe {
  label: string;
  site: CallSite;
  make(): unknown;
  /** The error to throw when `make` has failed with `cause`. */
  failure(cause: unknown): Error;
}

function isClass(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    (value === Object ||
      records.isModel(value) ||
      /^class\b/.test(Function.prototype.toString.call(value)))
  );
}

function printArgument(argument: unknown): string {
  if (typeof argument === 'string') return inspect(argument);
  if (isClass(argument)) return (argument as { name: string }).name;
  return typeof argument === 'function' ? '() => …' : '…';
}

/** `args` are those of `helper`, or one function of the user's own. */
export function recipeOf(name: string, helper: unknown, args: unknown[], site: CallSite): Recipe {
  const label = `${name}(${args.map(printArgument).join(', ')})`;
  const [first] = args;
  if (first == null || typeof (first as PromiseLike<unknown>).then === 'function') {
    const message =
      `${name} takes a factory or a function, not ${first ? 'a promise' : first}. ` +
      `Write ${name}('user') or ${name}(() => createList('user', 3)).`;
    throw site.blame(new SetupError(message));
  }
  const isOwnFunction = args.length === 1 && typeof first === 'function' && !isClass(first);
  return {
    label,
    site,
    make: isOwnFunction ? () => first() : () => (helper as (...all: unknown[]) => unknown)(...args),
    // A declaration that failed because it read another has nothing to add to that one's error.
    failure: (cause) =>
      cause instanceof SetupError ? cause : site.blame(couldNotMake(label, cause)),
  };
}

export async function makeNow(recipe: Recipe): Promise<unknown> {
  try {
    return await recipe.make();
  } catch (error) {
    throw recipe.failure(error);
  }
}
