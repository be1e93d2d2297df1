// Stands in front of `test.extend`, to learn which tests use a fixture of the scope 'file' or
// 'worker', and to hand the running of those to shared-fixtures.ts. It uses only the public API.
import type { RunnerTask } from 'vitest' with { 'resolution-mode': 'import' };
import { real } from '../../src/database/work/real-timers';
import { realmState } from '../../src/support/realm-state';
import { requireMethods } from '../internals';
import { destructuredKeys } from './destructured';
import { defineAll, prepare, type Callable, type Definitions } from './fixture-definitions';
import { stepBack } from './shared-fixtures';
import { willRun } from './tasks';
import { currentBlock, currentSuite, vitest } from './vitest-internals';

/** Fixtures that a test or a hook names, of one extended `test`. */
interface Demand {
  definitions: Definitions;
  names: string[];
}

const TIMED_OUT = Symbol('timed out');

const state = realmState('fixture-demands', () => ({
  /** A block's are those of its hooks. */
  byTask: new WeakMap<RunnerTask, Demand[]>(),
  ofTopLevel: [] as Demand[],
  watched: new WeakSet<object>(),
}));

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

/** Called as each test file starts. */
export function watchFixtures(): void {
  state.ofTopLevel = [];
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

function longestTimeout(task: RunnerTask): number {
  return task.type === 'suite'
    ? Math.max(0, ...task.tasks.map(longestTimeout))
    : task.timeout || Infinity;
}

/** Sets up the shared fixtures that a top-level block or test will ask for. */
export async function prepareFixtures(task: RunnerTask, hookTimeout: number): Promise<void> {
  const own = demandsOf(task);
  if (own.length === 0) return;
  let timer: NodeJS.Timeout | undefined;
  const limit = Math.min(Math.max(hookTimeout || Infinity, longestTimeout(task)), 2 ** 31 - 1);
  const timeout = new Promise<typeof TIMED_OUT>(
    (resolve) => (timer = real.setTimeout(resolve, limit, TIMED_OUT)),
  );
  const wanted = [...state.ofTopLevel, ...own].flatMap(({ definitions, names }) =>
    [...definitions]
      .filter(([name, { options }]) => options.auto || names.includes(name))
      .map(([name]) => ({ definitions, name })),
  );
  for (const { definitions, name } of wanted) {
    // One that fails, or never finishes, is left to fail the test that asks for it.
    const outcome = await Promise.race([prepare(definitions, name, []).catch(() => {}), timeout]);
    if (outcome === TIMED_OUT) break;
  }
  real.clearTimeout(timer);
  stepBack();
}
