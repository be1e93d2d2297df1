import type { Runner } from '../../../src/setup/runner';
import { endingIn, type Reported } from '../../failure-text';
import { traced, type TestFile } from '../../test-file';
import type { Bridge, TestEvent, TestState } from '../bridge';
import { loadFactoriesAhead } from './loading';
import type { Block, Test } from './start';

type Hooks = Pick<Runner, 'beforeAll' | 'beforeEach'>;

function nameOf(node: Block | Test): string {
  return node.parent?.parent ? `${nameOf(node.parent)} > ${node.name}` : node.name;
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

/** Turns jest-circus's events into scopes. */
export function followEvents(bridge: Bridge, file: TestFile<Block | Test>, hooks: Hooks): Runner {
  let collected: TestState | undefined;
  let realAtTop = false;

  const explain = (error: unknown): unknown => {
    if (bridge.sawSequelize) require('../../../src/sequelize/explain-error').explainError(error);
    return error;
  };
  const report = (failures: unknown[], errors: unknown[]): void => {
    const known = errors.flat();
    errors.push(...failures.filter((failure) => !known.includes(failure)).map(explain));
  };

  bridge.onEvent = async (event: TestEvent, state: TestState) => {
    collected = state;
    switch (event.name) {
      case 'run_start':
        await loadFactoriesAhead(bridge, 'after collection');
        file.collecting = false;
        if (realAtTop) file.markRealTransactions(state.rootDescribeBlock);
        return adopt(state.rootDescribeBlock, file);
      case 'run_describe_start': {
        const block = event.describeBlock;
        return file.enter('block', block, block.parent ? nameOf(block) : bridge.testPath());
      }
      case 'test_started':
        return file.enter('test', event.test, nameOf(event.test));
      case 'test_fn_success':
        return file.checkTraced();
      case 'hook_failure':
        explain(event.error);
        if (event.hook.type !== 'afterAll') return;
        return addLines(state.unhandledErrors, file.failureLines(event.describeBlock));
      case 'test_fn_failure':
      case 'error':
        return explain(event.error);
      case 'test_done': {
        const { errors } = event.test;
        report(await file.leave(event.test, errors.length > 0), errors);
        if (errors.length > 0) addLines(errors, file.failureLines(event.test));
        return;
      }
      case 'run_describe_finish':
        return report(await file.leave(event.describeBlock), state.unhandledErrors);
      case 'run_finish':
        return report(await file.end(), state.unhandledErrors);
    }
  };

  return {
    ...hooks,
    isCollecting: () => file.collecting,
    markRealTransactions() {
      // No event has come yet when this is the first call of the file.
      if (collected) file.markRealTransactions(collected.currentDescribeBlock);
      else realAtTop = true;
    },
  };
}
