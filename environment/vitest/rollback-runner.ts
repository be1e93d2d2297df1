import { resolve } from 'node:path';
import type { RunnerTask, RunnerTestCase, RunnerTestSuite, TestContext } from 'vitest' with {
  'resolution-mode': 'import',
};
import { loadAhead } from '../../src/project/autoload';
import { endConnections } from '../../src/project/connections';
import { mayUseDatabase } from '../../src/project/connections';
import { setRunner } from '../../src/setup/runner';
import { noteModuleMocks } from '../../src/support/module-mocks';
import { failuresOf, failuresOfEntering } from '../failures';
import { mockCallsIn, preparesImports, usesFactories } from '../helper-use';
import { missingHook } from '../internals';
import { TestFile, traced } from '../test-file';
import { hasFixturesOfItsOwn, prepareFixtures, watchFixtures } from './fixtures';
import { CHECK, HANDOVER, type Handover } from './handover';
import { equipRealm, guardRealm } from './realm';
import { shareFixturesOf, stepBack, tearDownFixtures } from './shared-fixtures';
import {
  addFailures,
  explainFailure,
  hasFailed,
  hasSkippedItself,
  adopt,
  explained,
  failBeforeAll,
  nameOf,
  parentOf,
  willRun,
} from './tasks';
import {
  BaseRunner,
  checkPrivates,
  currentBlock,
  functionOf,
  resolveImport,
  vitest,
  withoutTimeLimit,
} from './vitest-internals';

// By its path, which keeps it out of the chunks: it is what loads them from bytecode.
const { saveCompiled } = require(
  require.resolve('../fast-loading/node'),
) as typeof import('../fast-loading/node');

/** Turns Vitest's events into scopes. */
export class RollbackRunner extends BaseRunner {
  private readonly handover = vitest.inject(HANDOVER as never) as Handover | undefined;
  private path: string | undefined;
  private file: TestFile<RunnerTask> | undefined;
  private hasEnded = false;
  /** The test whose scope an `aroundEach` has opened, and which is still to be left. */
  private surrounded: RunnerTestCase | undefined;

  constructor(...args: ConstructorParameters<typeof BaseRunner>) {
    super(...args);
    const { handover } = this;
    if (handover && 'plan' in handover) guardRealm(this, handover.plan.site, handover.plan);
  }

  onBeforeCollect([path]: string[]): void {
    this.path = path;
    this.file = undefined;
    this.hasEnded = false;
  }

  /** Called from the first import, whose errors Vitest reports as the file's. */
  private start(): void {
    const { handover, path } = this;
    if (!handover)
      throw new Error(
        "factory-jest's global setup did not run. Keep factoryJest() in the plugins.",
      );
    if ('failure' in handover) throw Object.assign(new Error(handover.failure), { stack: '' });
    if (!path) throw missingHook('Vitest', 'it does not call onBeforeCollect()');
    checkPrivates(this);
    equipRealm(this);
    watchFixtures();
    noteModuleMocks(() => mockCallsIn([path, ...this.config.setupFiles]));
    const file = (this.file = new TestFile<RunnerTask>(path, parentOf));
    // The one way in that does not rest on this class. If it fails, no test runs.
    vitest.beforeAll(() => file.checkRunning('block'));
    setRunner({
      isCollecting: () => file.collecting,
      beforeAll: (work) => vitest.beforeAll(async () => void (await work())),
      beforeEach: (work) => vitest.beforeEach(async () => void (await work())),
      mark: (mark) => file.mark(mark, currentBlock()),
    });
  }

  override async importFile(filepath: string, source: 'collect' | 'setup'): Promise<unknown> {
    if (!this.file) this.start();
    // It would pass, and to fetch it takes a trip to Vitest's own process.
    if (resolve(filepath) === CHECK) return;
    if (source === 'setup') return super.importFile(filepath, source);
    const isWanted = await usesFactories(filepath, this.config.setupFiles, (name, from) =>
      resolveImport(this, name, from),
    );
    if (isWanted && !preparesImports(filepath)) await loadAhead();
    const exports = await super.importFile(filepath, source);
    if (isWanted) await loadAhead();
    return exports;
  }

  override async onBeforeRunSuite(suite: RunnerTestSuite): Promise<void> {
    await super.onBeforeRunSuite(suite);
    const { file } = this;
    // A file that failed as it loaded gets no further event.
    explainFailure(suite, file);
    if (!file || !willRun(suite)) return;
    const isTop = suite === suite.file;
    if (isTop) {
      file.collecting = false;
      adopt(suite, withoutTimeLimit(this.surround));
    } else await this.before(suite);
    failBeforeAll(suite, await failuresOfEntering(file, 'block', suite, nameOf(suite)));
    if (isTop) shareFixturesOf(this);
  }

  override async onBeforeRunTask(test: RunnerTestCase): Promise<void> {
    await super.onBeforeRunTask(test);
    await this.before(test);
  }

  /**
   * Once a block or a test has used the database, no row can be written that outlives it. So in a
   * file that may use one, shared fixtures are set up before the outermost one that needs them.
   */
  private async before(task: RunnerTask): Promise<void> {
    await this.leaveSurrounded();
    if (!task.suite && mayUseDatabase()) await prepareFixtures(task, this.config.hookTimeout);
  }

  /** Vitest calls `onBeforeTryTask` and `onAfterRetryTask` inside the `aroundEach` hooks. */
  private readonly surround = async (
    runTest: () => Promise<void>,
    { task }: TestContext,
  ): Promise<void> => {
    await this.leaveSurrounded();
    this.surrounded = task;
    await this.enterTest(task);
    await runTest();
    // The hooks' own fixtures are torn down later still, and no event follows at once.
    if (!hasFixturesOfItsOwn(task)) await this.leaveSurrounded();
  };

  /** What this throws fails the test, and keeps it and its `beforeEach` hooks from running. */
  private async enterTest(test: RunnerTestCase): Promise<void> {
    const file = this.file as TestFile<RunnerTask>;
    const failures = await failuresOfEntering(file, 'test', test, nameOf(test));
    if (failures.length === 0) return;
    if (test.fails) addFailures(test.file, failures);
    throw failures[0];
  }

  private async leaveTest(test: RunnerTestCase): Promise<void> {
    const failures = await failuresOf(() => this.file?.leave(test, hasFailed(test)));
    // Vitest drops the errors of a test that is meant to fail, or that has skipped itself.
    addFailures(test.fails || hasSkippedItself(test) ? test.file : test, failures);
  }

  private async leaveSurrounded(): Promise<void> {
    stepBack();
    const test = this.surrounded;
    this.surrounded = undefined;
    if (test) await this.leaveTest(test);
  }

  override async onBeforeTryTask(test: RunnerTestCase, ...rest: []): Promise<void> {
    if (test !== this.surrounded) await this.enterTest(test);
    return super.onBeforeTryTask(test, ...rest);
  }

  async runTask(test: RunnerTestCase): Promise<void> {
    const file = this.file as TestFile<RunnerTask>;
    traced(() => file.checkRunning('test'))();
    await explained(file.tracedTest(functionOf(test)))();
  }

  override onAfterTryTask(test: RunnerTestCase, ...rest: []): void {
    this.file?.checkTraced();
    return super.onAfterTryTask(test, ...rest);
  }

  onTaskFinished(): void {
    stepBack();
  }

  async onAfterRetryTask(test: RunnerTestCase, ...rest: unknown[]): Promise<void> {
    if (test !== this.surrounded) await this.leaveTest(test);
    // Vitest 5 has a step of its own here.
    await Reflect.get(BaseRunner.prototype, 'onAfterRetryTask')?.call(this, test, ...rest);
  }

  override async onAfterRunTask(test: RunnerTestCase): Promise<void> {
    await this.leaveSurrounded();
    explainFailure(test, this.file);
    return super.onAfterRunTask(test);
  }

  override async onAfterRunSuite(suite: RunnerTestSuite): Promise<void> {
    await this.leaveSurrounded();
    const isTop = suite === suite.file;
    // Those that were set up for a test that never came to ask.
    if (isTop) addFailures(suite, await failuresOf(tearDownFixtures));
    addFailures(suite, await failuresOf(() => this.file?.leave(suite, hasFailed(suite))));
    if (isTop) addFailures(suite, await this.endFile());
    explainFailure(suite, this.file);
    await super.onAfterRunSuite(suite);
  }

  private async endFile(): Promise<unknown[]> {
    this.hasEnded = true;
    return [...(await failuresOf(() => this.file?.end())), ...(await failuresOf(endConnections))];
  }

  /** Also reached by a file that is skipped, or that fails as it loads. */
  override async onAfterRunFiles(...args: []): Promise<void> {
    if (!this.hasEnded) {
      await this.file?.end();
      await endConnections();
    }
    saveCompiled();
    return super.onAfterRunFiles(...args);
  }
}
