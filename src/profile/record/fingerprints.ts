import crypto from 'node:crypto';
import { inspect } from 'node:util';
import { isAssociation } from '../../factory/definition/declared-association';
import { kindOf } from '../../factory/brands';
import { adapterOfRecord } from '../../factory/definition/find-model';
import { isPlainData } from '../../factory/values';
import { comparable, isRecord, keyOf } from '../../factory/records';
import { everyRun, type TimedRun } from './helper-call';

// Taken before any test can spy on it.
const { createHash } = crypto;

const IN_FULL = { depth: 4, maxArrayLength: null, maxStringLength: null, customInspect: false };
/** Values that differ only below this are taken for the same, so that none overflows the stack. */
const DEEPEST = 100;

const handles = { ids: new WeakMap<object, number>(), count: 0 };

/** Reading a handle would make or copy its value, but every test of a block passes the same one. */
function handleId(handle: object): number {
  if (!handles.ids.has(handle)) handles.ids.set(handle, ++handles.count);
  return handles.ids.get(handle) as number;
}

function digest(data: string | NodeJS.ArrayBufferView): string {
  return createHash('sha256').update(data).digest('base64url').slice(0, 16);
}

function rowName(model: { name: string }, key: unknown[]): string {
  return JSON.stringify([model.name, ...key.map(comparable)]);
}

function rowNameOf(value: unknown): string | undefined {
  if (!isRecord(value)) return undefined;
  return rowName(adapterOfRecord(value), Object.values(keyOf(value) ?? {}));
}

/**
 * Tells whether calls in different tests make the same thing. Ids and UUIDs differ from test to
 * test, so a row that this test made is known by the call that made it.
 */
export class Fingerprints {
  private readonly origins = new Map<string | undefined, string>();
  private readonly repeats = new Map<string, number>();

  /** The second of two equal calls in a test gets a fingerprint of its own. */
  of(runs: readonly TimedRun[]): string {
    const recipe = digest(JSON.stringify(runs.map((run) => this.recipeOf(run))));
    const nth = (this.repeats.get(recipe) ?? 0) + 1;
    this.repeats.set(recipe, nth);
    everyRun(runs).forEach(({ rows, result }, index) => {
      if (rows > 0) this.origins.set(rowNameOf(result), `${recipe}.${nth}.${index}`);
    });
    return `${recipe}.${nth}`;
  }

  private recipeOf({ strategy, factory, traits, overrides, result }: TimedRun): unknown {
    const adapter = isRecord(result) ? adapterOfRecord(result) : undefined;
    const values = Object.entries(overrides).map(([key, value]) => {
      const association = typeof value === 'object' ? undefined : adapter?.parentAt(key);
      return [
        key,
        (association && this.origins.get(rowName(association.target, [value]))) ?? value,
      ];
    });
    return [strategy, factory, traits, this.outline(Object.fromEntries(values), new Set())];
  }

  private outline(value: unknown, seen: Set<unknown>, depth = 0): unknown {
    if (depth > DEEPEST) return 'deeper';
    if (typeof value === 'function') {
      return kindOf(value) === 'handle' ? handleId(value) : Function.prototype.toString.call(value);
    }
    if (seen.has(value)) return 'seen';
    if (Array.isArray(value) || isPlainData(value) || isAssociation(value)) {
      seen.add(value);
      // By descriptor, so that no getter of the user's runs for the profiler's sake.
      return Object.entries(Object.getOwnPropertyDescriptors(value as object))
        .filter(([, property]) => property.value !== undefined)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([key, property]) => [key, this.outline(property.value, seen, depth + 1)]);
    }
    if (ArrayBuffer.isView(value)) return digest(value as NodeJS.ArrayBufferView);
    const row = rowNameOf(value);
    return row ? (this.origins.get(row) ?? row) : inspect(value, IN_FULL);
  }
}

/** The call much as it was written, without its values: they may be secrets, or long. */
export function labelOf(runs: readonly TimedRun[]): string {
  const { strategy, factory, traits, overrides } = runs[runs.length - 1];
  const count = runs.filter((run) => run.factory === factory).length;
  const keys = Object.keys(overrides);
  const args = [
    inspect(factory),
    ...(count > 1 ? [count] : []),
    ...traits.map((trait) => inspect(trait)),
    ...(keys.length > 0 ? [`{ ${keys.join(', ')} }`] : []),
  ];
  return `${strategy}${count > 1 ? 'List' : ''}(${args.join(', ')})`;
}
