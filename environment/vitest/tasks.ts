import type { RunnerTask, RunnerTestSuite } from 'vitest' with { 'resolution-mode': 'import' };
import { framesOf } from '../../src/factory/errors/call-site';
import { explanationOf, isOrmError } from '../../src/orm/orms';
import { textOf } from '../failures';
import { traced, type TestFile } from '../test-file';
import { HOOKS, hooksOf } from './vitest-internals';

type Callback = (...args: never[]) => unknown;

export function parentOf(task: RunnerTask): RunnerTask | undefined {
  return task === task.file ? undefined : (task.suite ?? task.file);
}

export function nameOf(task: RunnerTask): string {
  return task.suite ? `${nameOf(task.suite)} > ${task.name}` : task.name;
}

/** Vitest prints an error's message and frames, and never the head of its stack. */
function explain(error: unknown): void {
  const explanation = textOf(() => explanationOf(error));
  if (explanation === '' || String((error as Error).message).endsWith(explanation)) return;
  Reflect.set(error as Error, 'message', (error as Error).message + explanation);
}

/** Vitest copies an error as soon as it catches it, so the explanation has to come first. */
export function explained(fn: Callback): Callback {
  return new Proxy(fn, {
    async apply(target, self, args) {
      try {
        const result: unknown = await Reflect.apply(target, self, args);
        // A hook may return its clean-up.
        return typeof result === 'function' ? explained(traced(result as Callback)) : result;
      } catch (error) {
        explain(error);
        throw error;
      }
    },
  });
}

export function willRun(task: RunnerTask): boolean {
  return ['run', 'queued'].includes(task.mode) && task.result?.state !== 'fail';
}

/**
 * Tests share one connection, so concurrent ones run in turn, each in its own rollback. `around`
 * becomes the outermost `aroundEach` of the tests that have any.
 */
export function adopt(task: RunnerTask, around: Callback | undefined): void {
  task.concurrent = false;
  if (task.type !== 'suite') return;
  const hooks = hooksOf(task);
  for (const name of HOOKS) hooks[name] = hooks[name]?.map((hook) => explained(traced(hook)));
  const isOutermost = around && hooks.aroundEach?.length;
  if (isOutermost) hooks.aroundEach?.unshift(around);
  for (const child of task.tasks) adopt(child, isOutermost ? undefined : around);
}

/** Fails a block that has not begun, as its first `beforeAll` would. Vitest then skips its tests. */
export function failBeforeAll(suite: RunnerTestSuite, failures: unknown[]): void {
  if (failures.length > 0) hooksOf(suite).beforeAll?.unshift(() => Promise.reject(failures[0]));
}

/** A block counts only if a hook of its own has failed. */
export function hasFailed(task: RunnerTask): boolean {
  if (task.type === 'test') return task.result?.state === 'fail' && !task.fails;
  return Boolean(task.result?.errors?.length);
}

/** By `context.skip()`. Its state says so only once it has ended. */
export function hasSkippedItself({ result }: RunnerTask): boolean {
  return Boolean((result as { pending?: boolean } | undefined)?.pending);
}

export function addFailures({ result }: RunnerTask, failures: unknown[] = []): void {
  if (!result) return;
  for (const failure of failures) {
    explain(failure);
    const { name = 'Error', message = String(failure), stack } = Object(failure) as Partial<Error>;
    result.state = 'fail';
    result.errors ??= [];
    if (!result.errors.some((known) => known.message === message))
      result.errors.push({ name, message, stack });
  }
}

/**
 * Most reporters print an error's message, and the JSON one its stack, which for a database error
 * starts with a bare "Error:". So both get all that there is to say. These are Vitest's own copies.
 */
export function explainFailure(task: RunnerTask, file: TestFile<RunnerTask> | undefined): void {
  const errors = task.result?.state === 'fail' ? (task.result.errors ?? []) : [];
  for (const error of errors) {
    const { name = 'Error', message, stack } = error;
    if (typeof message !== 'string' || !stack) continue;
    if (!stack.includes(message))
      error.stack = [`${name}: ${message}`, ...framesOf(stack)].join('\n');
    const { cause } = error;
    if (isOrmError({ name: cause?.name ?? '' }))
      error.stack += `\nCaused by ${cause?.name}: ${cause?.message}`;
  }
  const last = errors.at(-1);
  const lines = last && textOf(() => file?.failureLines(task, errors));
  if (!lines) return;
  last.message = `${last.message}${lines}`;
  last.stack &&= last.stack + lines;
}
