import type { Values } from '../adapter';
import { KIND, kindOf } from '../brands';
import { ArgumentError, checkCount } from '../errors/errors';
import { describe, isPlainObject } from '../values';
import type { UserFunction } from './layer';

/** What `association(...)` and `many(...)` return. */
export class DeclaredAssociation {
  readonly [KIND] = 'association';

  constructor(
    /** A name, a handle or a model. Without one, the attribute's name or target decides. */
    readonly factory: unknown,
    /** `undefined` for a single record. */
    readonly count: number | UserFunction | undefined,
    readonly traits: readonly string[],
    readonly overrides: Values | UserFunction | undefined,
    readonly strategy?: string,
  ) {}

  /**
   * Makes the associated records with this strategy, whatever the caller's.
   *
   * @example
   * author: association('user').using('create')
   */
  using(strategy: string): DeclaredAssociation {
    if (typeof strategy !== 'string') {
      throw new ArgumentError(`using() takes the name of a strategy, not ${describe(strategy)}.`);
    }
    return new DeclaredAssociation(this.factory, this.count, this.traits, this.overrides, strategy);
  }
}

export function isAssociation(value: unknown): value is DeclaredAssociation {
  return kindOf(value) === 'association';
}

/** Whether the value is an association, or an array with one in it. */
export function holdsAssociation(value: unknown): boolean {
  return isAssociation(value) || (Array.isArray(value) && value.some(isAssociation));
}

export interface CallArguments {
  traits: string[];
  overrides: Values | UserFunction | undefined;
}

/** Splits `...traits, overrides?`. */
export function splitArguments(args: readonly unknown[], caller: string): CallArguments {
  const traits: string[] = [];
  let overrides: CallArguments['overrides'];
  for (const arg of args) {
    if (arg === undefined) continue;
    if (overrides === undefined && (typeof arg === 'string' || typeof arg === 'number')) {
      traits.push(String(arg));
    } else if (overrides === undefined && (isPlainObject(arg) || typeof arg === 'function')) {
      overrides = arg as CallArguments['overrides'];
    } else {
      const hint = Array.isArray(arg) ? ' Give each trait as an argument of its own.' : '';
      throw new ArgumentError(
        `${caller} takes trait names and then one plain object of overrides, but got ` +
          `${describe(arg)}${overrides ? ' after the overrides' : ''}.${hint}`,
      );
    }
  }
  return { traits, overrides };
}

function namesFactory(value: unknown): boolean {
  if (typeof value === 'function') return /^class\b/.test(Function.prototype.toString.call(value));
  return value === undefined || typeof value === 'string' || kindOf(value) === 'factory';
}

export function makeAssociation(args: readonly unknown[]): DeclaredAssociation {
  const named = namesFactory(args[0]);
  const { traits, overrides } = splitArguments(named ? args.slice(1) : args, 'association()');
  return new DeclaredAssociation(named ? args[0] : undefined, undefined, traits, overrides);
}

export function makeMany(
  factory: unknown,
  count: unknown,
  args: readonly unknown[],
): DeclaredAssociation {
  if (typeof count !== 'function') checkCount(count, 'many()');
  const { traits, overrides } = splitArguments(args, 'many()');
  return new DeclaredAssociation(factory, count as number | UserFunction, traits, overrides);
}
