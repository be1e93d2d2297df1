// Every reach into Vitest's runner API, which moved between 4.0 and 4.1.
import * as vitest from 'vitest';
import type { RunnerTestCase, RunnerTestSuite, TestRunner } from 'vitest';

type Callback = (...args: never[]) => unknown;
type HookName = 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach' | 'aroundEach' | 'aroundAll';

interface Api {
  BaseRunner: typeof TestRunner;
  hooksOf(suite: RunnerTestSuite): Partial<Record<HookName, Callback[]>>;
  functionOf(test: RunnerTestCase): Callback;
  currentSuite(): { name: string; suite?: RunnerTestSuite };
}

async function api(): Promise<Api> {
  const BaseRunner = vitest.TestRunner as typeof TestRunner | undefined;
  if (BaseRunner) {
    const { getSuiteHooks, getTestFn, getCurrentSuite } = BaseRunner;
    return {
      BaseRunner,
      hooksOf: getSuiteHooks,
      functionOf: getTestFn,
      currentSuite: getCurrentSuite,
    };
  }
  const [runners, suite] = await Promise.all(
    ['runners', 'suite'].map((name) => import(`vitest/${name}`)),
  );
  return {
    BaseRunner: runners.VitestTestRunner,
    hooksOf: suite.getHooks,
    functionOf: suite.getFn,
    currentSuite: suite.getCurrentSuite,
  };
}

export const { BaseRunner, hooksOf, functionOf, currentSuite } = await api();

interface Privates {
  moduleRunner: { import(file: string): Promise<unknown> };
  workerState: { evaluatedModules: { fileToModulesMap: Map<string, Set<{ exports?: unknown }>> } };
}

/** Imports a module as a test file would, with the project's aliases and the file's mocks. */
export function importModule(runner: TestRunner, file: string): Promise<unknown> {
  return (runner as unknown as Privates).moduleRunner.import(file.replaceAll('\\', '/'));
}

function modulesByFile(
  runner: TestRunner,
): Privates['workerState']['evaluatedModules']['fileToModulesMap'] {
  return (runner as unknown as Privates).workerState.evaluatedModules.fileToModulesMap;
}

export function evaluatedFiles(runner: TestRunner): string[] {
  return [...modulesByFile(runner).keys()];
}

export function evaluatedExports(runner: TestRunner, file: string): unknown {
  const [module] = modulesByFile(runner).get(file.replaceAll('\\', '/')) ?? [];
  return module?.exports;
}
