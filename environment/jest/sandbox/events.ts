import { explainError } from '../../../src/orm/orms';
import type { Runner } from '../../../src/setup/runner';
import { endingIn, type Reported } from '../../failure-text';
import { failuresOf, failuresOfEntering, textOf } from '../../failures';
import { traced, type TestFile } from '../../test-file';
import type { Bridge, TestEvent, TestState } from '../bridge';
import { loadFactoriesAhead } from './loading';
import type { Block, Test } from './start';

type Hooks = Pick<Runner, 'beforeAll' | 'beforeEach'>;

function nameOf(node: Block | Test): string {
  return node.parent?.parent ? `${nameOf(node.parent)} > ${node.name}` : node.name;
}

function testsOf(node: Block | Test): Test[] {
  return node.type === 'test' ? [node] : node.children.flatMap(testsOf);
}

/** Tests share one connection, so concurrent ones run in turn, each in its own rollback. */
function adopt(block: Block, file: TestFile<Block | Test>): void {
  for (const hook of block.hooks) hook.fn = traced(hook.fn);
  for (const child of block.children) {
    if (child.type === 'describeBlock') adopt(child, file);
    else Object.assign(child, { concurrent: false, fn: child.fn && file.tracedTest(child.fn) });
  }
}

/** An entry is an error, or what was thrown beside the error that stands in for one with no stack. */
function addLines(errors: unknown[], lines: string): void {
  const reported = ([errors.at(-1)].flat() as (Reported | undefined)[]).find(
    (error, index) => error?.message || (index === 0 && error?.stack),
  );
  if (reported && lines !== '') errors[errors.length - 1] = endingIn(reported, lines);
}

/** It must not throw: Jest would send that as an uncaught error to explain, and so on for ever. */
function explain(error: unknown): void {
  const trouble = textOf(() => void explainError(error));
  if (trouble) console.warn(trouble.trim());
}

/** Adds failures to a list of Jest's, unless they are in it. */
function report(failures: unknown[], errors: unknown[]): void {
  const known = errors.flat();
  const fresh = failures.filter((failure) => !known.includes(failure));
  fresh.forEach(explain);
  errors.push(...fresh);
}

/** Turns jest-circus's events into scopes. No time limit applies to these. */
export function followEvents(bridge: Bridge, file: TestFile<Block | Test>, hooks: Hooks): Runner {
  let collected: TestState | undefined;
  const linesOf = (node?: Block | Test, errors: unknown[] = []): string =>
    textOf(() => file.failureLines(node, errors.flat()));

  bridge.onEvent = async (event: TestEvent, state: TestState) => {
    collected = state;
    switch (event.name) {
      // What this throws fails the file, as an error in its imports would.
      case 'run_start':
        await loadFactoriesAhead(bridge, 'after collection');
        file.collecting = false;
        return adopt(state.rootDescribeBlock, file);
      case 'run_describe_start': {
        const block = event.describeBlock;
        const name = block.parent ? nameOf(block) : bridge.testPath();
        const failures = await failuresOfEntering(file, 'block', block, name);
        // As for a `beforeAll` that fails. Jest runs no test that has an error.
        if (failures.length > 0) for (const test of testsOf(block)) report(failures, test.errors);
        return;
      }
      case 'test_started': {
        const { test } = event;
        const hasBlockFailed = test.errors.length > 0;
        const failures = await failuresOfEntering(file, 'test', test, nameOf(test));
        if (!hasBlockFailed) report(failures, test.errors);
        return;
      }
      case 'test_fn_success':
        return file.checkTraced();
      case 'hook_failure':
        explain(event.error);
        if (event.hook.type !== 'afterAll') return;
        return addLines(state.unhandledErrors, linesOf(event.describeBlock, [event.error]));
      case 'test_fn_failure':
      case 'error':
        return explain(event.error);
      case 'test_done': {
        const { test } = event;
        report(await failuresOf(() => file.leave(test, test.errors.length > 0)), test.errors);
        if (test.errors.length > 0) addLines(test.errors, linesOf(test, test.errors));
        return;
      }
      case 'run_describe_finish': {
        const block = event.describeBlock;
        return report(await failuresOf(() => file.leave(block)), state.unhandledErrors);
      }
      case 'run_finish':
        return report(await failuresOf(() => file.end()), state.unhandledErrors);
    }
  };

  return {
    ...hooks,
    isCollecting: () => file.collecting,
    // No event has come yet when this is the first call of the file.
    mark: (mark) => file.mark(mark, collected?.currentDescribeBlock),
  };
}
