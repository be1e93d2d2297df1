// Stands in front of `test.extend`, to learn which tests use a fixture of the scope 'file' or
// 'worker', and to hand the running of those to shared-fixtures.mts. It uses only the public API.
import * as vitest from 'vitest';
import type { RunnerTask } from 'vitest';
import { realmState } from '../../src/support/realm-state.js';
import { requireMethods } from '../internals.js';
import { destructuredKeys } from './destructured.js';
import {
  valueOf,
  type FixtureFunction,
  type SharedFixture,
  type Values,
} from './shared-fixtures.mjs';
import { willRun } from './tasks.mjs';
import { currentBlock, currentSuite } from './vitest-internals.mjs';

type Callable = (...args: unknown[]) => unknown;
type Options = { scope?: string; auto?: boolean; injected?: boolean };

interface Definition {
  options: Options;
  value: unknown;
  uses: string[];
  shared?: SharedFixture;
  /** The earlier definition of its name, which it may use. */
  base?: Definition;
}

type Definitions = Map<string, Definition>;

/** Fixtures that a test or a hook names, of one extended `test`. */
interface Demand {
  definitions: Definitions;
  names: string[];
}

const state = realmState('fixture-demands', () => ({
  /** A block's are those of its hooks. */
  byTask: new WeakMap<RunnerTask, Demand[]>(),
  ofTopLevel: [] as Demand[],
  watched: new WeakSet<object>(),
  tearDown: async (): Promise<void> => {},
}));

const hasOptions = (value: unknown): boolean =>
  typeof value === 'object' && ['scope', 'auto', 'injected'].some((key) => key in Object(value));

/** What Vitest runs in a shared fixture's place. It destructures as the original does. */
function standIn(shared: SharedFixture): FixtureFunction {
  const fn: FixtureFunction = async (values, use) => {
    await use(await valueOf(shared, values));
    await state.tearDown();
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
function defineAll(definitions: Definitions, args: unknown[]): unknown[] {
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

function noteDemand(task: RunnerTask | undefined, demand: Demand): void {
  if (task) state.byTask.set(task, [...(state.byTask.get(task) ?? []), demand]);
  else state.ofTopLevel.push(demand);
}

/** Notes what the tests or the hook of one call use. `key` is the last name in its chain. */
function declare(
  definitions: Definitions,
  key: string,
  args: unknown[],
  proceed: () => unknown,
): unknown {
  const fn = args.findLast(
    (each, at) => typeof each === 'function' && (at > 0 || /Each|All/.test(key)),
  );
  if (!fn) return proceed();
  const names = key === 'each' ? [] : destructuredKeys(fn, /^(for|around)/.test(key) ? 1 : 0);
  const { tasks } = currentSuite();
  const known = tasks.length;
  const result = proceed();
  for (const task of tasks.slice(known)) noteDemand(task as RunnerTask, { definitions, names });
  // The top level's `beforeAll` and `afterAll` run in the right scope as it is.
  if (/Each$/.test(key) || (/All$/.test(key) && currentBlock()))
    noteDemand(currentBlock(), { definitions, names });
  return result;
}

/** An extended `test`, or anything that can be reached from one, with each of its calls noted. */
function watch(api: Callable, definitions: Definitions, key = '', owner?: unknown): Callable {
  const isChain = (name: string | symbol): name is string =>
    typeof name === 'string' &&
    !(name in Function.prototype) &&
    !['fn', 'describe', 'suite'].includes(name);
  const proxy: Callable = new Proxy(api, {
    get(target, name) {
      const value: unknown = Reflect.get(target, name);
      return isChain(name) && typeof value === 'function'
        ? watch(value as Callable, definitions, name, target)
        : value;
    },
    apply(target, self, args: unknown[]) {
      const call = (given: unknown[]): unknown => Reflect.apply(target, owner ?? self, given);
      if (key === 'extend') {
        const extended = new Map(definitions);
        return watch(call(defineAll(extended, args)) as Callable, extended);
      }
      if (key === 'override' || key === 'scoped') {
        // Inside a block only a test's own fixtures can be overridden, though they may use others.
        const block = currentBlock();
        const changed = block ? new Map(definitions) : definitions;
        const result = call(defineAll(changed, args));
        const names = [...changed.keys()].filter(
          (name) => changed.get(name) !== definitions.get(name),
        );
        if (block) noteDemand(block, { definitions: changed, names });
        return result && self;
      }
      const result = declare(definitions, key, args, () => call(args));
      return typeof result === 'function' ? watch(result as Callable, definitions, key) : result;
    },
  });
  return proxy;
}

/** Called as each test file starts. Vitest's own teardown of its fixtures will call `tearDown`. */
export function watchFixtures(tearDown: () => Promise<void>): void {
  Object.assign(state, { tearDown, ofTopLevel: [] });
  const test = vitest.test as unknown as Record<string, Callable>;
  if (state.watched.has(test)) return;
  requireMethods('Vitest', 'its `test`', test, ['extend']);
  state.watched.add(test);
  test.extend = watch(test.extend, new Map(), 'extend');
}

export function hasFixturesOfItsOwn(test: RunnerTask): boolean {
  return state.byTask.has(test);
}

/** The demands of the tests at or below `task` that will run, and of the hooks around those. */
function demandsOf(task: RunnerTask): Demand[] {
  if (!willRun(task)) return [];
  const inner = task.type === 'suite' ? task.tasks.flatMap(demandsOf) : [];
  return [...(state.byTask.get(task) ?? []), ...inner];
}

/** Sets up the shared fixtures that a definition is or rests on, and gives its value if it has one yet. */
async function prepare(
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

/** The set-up of the shared fixtures that a top-level block or test will ask for, if there are any. */
export function prepareFixtures(task: RunnerTask): Promise<void> | undefined {
  const own = demandsOf(task);
  if (own.length === 0) return undefined;
  return (async () => {
    for (const { definitions, names } of [...state.ofTopLevel, ...own]) {
      for (const [name, { options }] of definitions) {
        // A failure waits for the test that asks.
        if (options.auto || names.includes(name))
          await prepare(definitions, name, []).catch(() => {});
      }
    }
  })();
}
