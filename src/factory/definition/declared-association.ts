import type { Values } from '../adapter';
import { KIND, kindOf } from '../brands';
import { ArgumentError, checkCount, checkNoMore } from '../errors/errors';
import { describe, isPlainData } from '../values';
import { nameOfSubject } from './find-model';
import type { UserFunction } from './layer';

/** What `association(...)` and `many(...)` return. */
export class DeclaredAssociation {
  readonly [KIND] = 'association';
  readonly strategy?: string;
  /** Whether it adds to what lower layers give. */
  readonly appends: boolean = false;
  /** Where its names are looked up first, if not where the attribute's are. */
  readonly namespace?: string;

  constructor(
    /** A name, a handle or a model. Without one, the attribute's name or target decides. */
    readonly factory: unknown,
    /** `undefined` for a single record. */
    readonly count: number | UserFunction | undefined,
    readonly traits: readonly string[],
    readonly overrides: Values | UserFunction | undefined,
  ) {}

  /**
   * Makes the associated records with this strategy, whatever the caller's. With `'findOrCreate'`,
   * `create` takes a row that fits where there is one.
   *
   * @example
   * author: association('user').using('create')
   */
  using(strategy: string, ...extra: unknown[]): DeclaredAssociation {
    if (typeof strategy !== 'string') {
      throw new ArgumentError(`using() takes the name of a strategy, not ${describe(strategy)}.`);
    }
    checkNoMore(extra, 'using()');
    return changed(this, { strategy });
  }

  /**
   * Adds these records to those that earlier layers give, where it would otherwise replace them.
   *
   * @example
   * traits: { withDrafts: { posts: many('post', 2, 'draft').append() } }
   */
  append(...extra: unknown[]): DeclaredAssociation {
    if (this.count === undefined) {
      throw new ArgumentError(
        'append() adds to a list, so it goes after many(), not association().',
      );
    }
    checkNoMore(extra, 'append()');
    return changed(this, { appends: true });
  }
}

function changed(
  declared: DeclaredAssociation,
  changes: Partial<DeclaredAssociation>,
): DeclaredAssociation {
  const { factory, count, traits, overrides } = declared;
  return Object.assign(
    new DeclaredAssociation(factory, count, traits, overrides),
    declared,
    changes,
  );
}

/** The value, with the names of each association in it looked up in `namespace` first. */
export function within(namespace: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => within(namespace, item));
  return isAssociation(value) ? changed(value, { namespace }) : value;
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
    } else if (overrides === undefined && (isPlainData(arg) || typeof arg === 'function')) {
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
  if (value === undefined || typeof value === 'string' || kindOf(value) === 'factory') return true;
  return nameOfSubject(value) !== undefined;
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
