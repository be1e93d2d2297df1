// What the calls of `test.extend` define, in each of their forms.
import { destructuredKeys } from './destructured';
import {
  tearDownFixtures,
  valueOf,
  type FixtureFunction,
  type SharedFixture,
  type Values,
} from './shared-fixtures';
import { vitest } from './vitest-internals';

export type Callable = (...args: unknown[]) => unknown;
type Options = { scope?: string; auto?: boolean; injected?: boolean };

interface Definition {
  options: Options;
  value: unknown;
  uses: string[];
  shared?: SharedFixture;
  /** The earlier definition of its name, which it may use. */
  base?: Definition;
}

export type Definitions = Map<string, Definition>;

const hasOptions = (value: unknown): boolean =>
  typeof value === 'object' && ['scope', 'auto', 'injected'].some((key) => key in Object(value));

/** What Vitest runs in a shared fixture's place. It destructures as the original does. */
function standIn(shared: SharedFixture): FixtureFunction {
  const fn: FixtureFunction = async (values, use) => {
    await use(await valueOf(shared, values));
    await tearDownFixtures();
  };
  return Object.assign(fn, { toString: () => shared.setUp.toString() });
}

/** Enters one fixture, and returns what Vitest should get in its place, if anything else. */
function define(definitions: Definitions, name: string, given: unknown, own?: Options): unknown {
  const base = definitions.get(name);
  const options = own ?? base?.options ?? {};
  const value = (own?.injected ? vitest.inject(name as never) : undefined) ?? given;
  const uses = typeof value === 'function' ? destructuredKeys(value, 0) : [];
  const definition: Definition = { options, value, uses, base };
  definitions.set(name, definition);
  const { scope } = options;
  if (scope !== 'file' && scope !== 'worker') return undefined;
  if (typeof value === 'function')
    definition.shared = { name, scope, uses, setUp: value as FixtureFunction };
  // Vitest asks anew in each file, and is given the same value for as long as that lasts.
  const fixture = definition.shared ? standIn(definition.shared) : given;
  return own ? [fixture, { ...own, scope: 'file' }] : fixture;
}

/** The form `extend(name, options, fn)` returns its value, where the other passes it to `use`. */
function fromBuilder(build: Callable): FixtureFunction {
  const fn: FixtureFunction = async (values, use) => {
    const cleanUps: Callable[] = [];
    await use(await build(values, { onCleanup: (step: Callable) => void cleanUps.push(step) }));
    for (const step of cleanUps) await step();
  };
  return Object.assign(fn, { toString: () => build.toString() });
}

/** Enters the fixtures of one call of `extend` or `override`, and returns the arguments to pass on. */
export function defineAll(definitions: Definitions, args: unknown[]): unknown[] {
  const [first, second, third] = args;
  if (typeof first === 'string') {
    const hasOwn = third !== undefined || hasOptions(second);
    const value = hasOwn ? (third ?? {}) : second;
    const given = typeof value === 'function' ? fromBuilder(value as Callable) : value;
    const replaced = define(definitions, first, given, hasOwn ? (second as Options) : undefined);
    return replaced === undefined ? args : [{ [first]: replaced }];
  }
  const entries = Object.entries(Object(first)).map(([name, entry]) => {
    const [value, own] = Array.isArray(entry) && hasOptions(entry[1]) ? entry : [entry];
    return [name, define(definitions, name, value, own) ?? entry];
  });
  return [Object.fromEntries(entries)];
}

/** Sets up the shared fixtures that a definition is or rests on, and gives its value if it has one yet. */
export async function prepare(
  definitions: Definitions,
  name: string,
  path: Definition[],
): Promise<unknown> {
  let definition = definitions.get(name);
  while (definition && path.includes(definition)) definition = definition.base;
  if (!definition) return undefined;
  const values: Values = {};
  for (const used of definition.uses)
    values[used] = await prepare(definitions, used, [...path, definition]);
  return definition.shared ? valueOf(definition.shared, values) : definition.value;
}
