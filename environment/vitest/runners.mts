import fs from 'node:fs';
import { createRequire } from 'node:module';
import * as vitest from 'vitest';
import type { RunnerTask, RunnerTestCase, RunnerTestFile, RunnerTestSuite } from 'vitest';
import { closeDatabases } from '../../src/database/provision/guard.js';
import library from '../../src/index.js';
import { loadAhead } from '../../src/project/autoload.js';
import { InputTracker } from '../../src/project/prepare/input-tracker.js';
import { REQUEST_VARIABLE, type Request } from '../../src/project/prepare/messages.js';
import { setSession, type Loader, type Plan } from '../../src/project/session.js';
import { setRunner } from '../../src/setup/runner.js';
import { noteModuleReset } from '../../src/support/module-generation.js';
import { installHelpers } from '../helpers.js';
import { lazyMatchers } from '../lazy-matchers.js';
import { mocksModules, TestFile } from '../test-file.js';
import { saveCompiled } from './fast-loading.js';
import { HANDOVER, type Handover } from './handover.js';
import { adopt, addFailures, nameOf, parentOf, tracedAndExplained } from './tasks.mjs';
import {
  BaseRunner,
  currentSuite,
  evaluatedExports,
  evaluatedFiles,
  functionOf,
  importModule,
} from './vitest-internals.mjs';
import { watchRequire } from './watch-require.js';

const require = createRequire(import.meta.url);
const workerId = Number(process.env.VITEST_POOL_ID ?? 1);

// Vitest has no event for this. The runner's module is evaluated once for each `vi`.
const { resetModules } = vitest.vi;
vitest.vi.resetModules = () => (noteModuleReset(), resetModules());

function startRealm(runner: vitest.TestRunner, site: Plan['site'], plan?: Plan): Loader {
  const loader: Loader = { load: (file) => importModule(runner, file), isSync: () => false };
  setSession({ site, plan, workerId, loader });
  watchRequire(site.root, runner.pool);
  installHelpers(() => library);
  vitest.expect.extend(lazyMatchers());
  return loader;
}

/** Turns Vitest's events into scopes. */
class RollbackRunner extends BaseRunner {
  private task: RunnerTestFile | undefined;
  private file: TestFile<RunnerTask> | undefined;
  private started: Promise<void> | undefined;
  private announce: ((task: RunnerTestFile) => void) | undefined;

  /** Vitest calls `onCollectStart` late and does not wait for it, so the imports have to. */
  onBeforeCollect(): void {
    const announced = new Promise<RunnerTestFile>((resolve) => (this.announce = resolve));
    this.started = announced.then((task) => this.start(task));
  }

  override onCollectStart(task: RunnerTestFile): void {
    super.onCollectStart(task);
    this.announce?.(task);
  }

  private start(task: RunnerTestFile): void {
    const handover = this.injectValue(HANDOVER) as Handover | undefined;
    if (!handover)
      throw new Error(
        "factory-jest's global setup did not run. Keep factoryJest() in the plugins.",
      );
    if ('failure' in handover) throw Object.assign(new Error(handover.failure), { stack: '' });
    startRealm(this, handover.plan.site, handover.plan);
    const file = new TestFile<RunnerTask>(task.filepath, parentOf);
    [this.task, this.file] = [task, file];
    setRunner({
      isCollecting: () => file.collecting,
      beforeAll: (work) => vitest.beforeAll(async () => void (await work())),
      beforeEach: (work) => vitest.beforeEach(async () => void (await work())),
      markRealTransactions: () =>
        file.markRealTransactions(currentSuite().name ? (currentSuite().suite ?? task) : task),
    });
  }

  override async importFile(filepath: string, source: 'collect' | 'setup'): Promise<unknown> {
    await this.started;
    if (source === 'setup') return super.importFile(filepath, source);
    if (!mocksModules(fs.readFileSync(filepath, 'utf8'))) await loadAhead();
    const exports = await super.importFile(filepath, source);
    await loadAhead();
    return exports;
  }

  override async onBeforeRunSuite(suite: RunnerTestSuite): Promise<void> {
    await super.onBeforeRunSuite(suite);
    if (!this.file || suite.result?.state === 'fail' || !['run', 'queued'].includes(suite.mode))
      return;
    if (suite === this.task) {
      this.file.collecting = false;
      adopt(suite);
    }
    this.file.enter('block', suite, nameOf(suite));
  }

  override onBeforeTryTask(test: RunnerTestCase, ...rest: []): void {
    this.file?.enter('test', test, nameOf(test));
    return super.onBeforeTryTask(test, ...rest);
  }

  async runTask(test: RunnerTestCase): Promise<void> {
    await tracedAndExplained(functionOf(test))();
  }

  async onAfterRetryTask(test: RunnerTestCase, ...rest: unknown[]): Promise<void> {
    addFailures(test, await this.file?.leave(test));
    // Vitest 5 has a step of its own here.
    await Reflect.get(BaseRunner.prototype, 'onAfterRetryTask')?.call(this, test, ...rest);
  }

  override async onAfterRunSuite(suite: RunnerTestSuite): Promise<void> {
    addFailures(suite, await this.file?.leave(suite));
    if (suite === this.task) addFailures(suite, await this.file?.end());
    await super.onAfterRunSuite(suite);
  }

  /** Also reached by a file that is skipped, or that fails as it loads. */
  override async onAfterRunFiles(...args: []): Promise<void> {
    await this.file?.end();
    await closeDatabases();
    saveCompiled();
    return super.onAfterRunFiles(...args);
  }
}

/** Prepares the project in place of importing a test file. No test exists, so no hook runs. */
class PreparingRunner extends BaseRunner {
  private readonly request = JSON.parse(process.env[REQUEST_VARIABLE] as string) as Request;
  private readonly tracker = new InputTracker();
  private readonly loader = startRealm(this, this.request.site);

  onBeforeCollect(): void {
    setRunner({
      isCollecting: () => true,
      beforeAll() {},
      beforeEach() {},
      markRealTransactions() {},
    });
    this.tracker.start(process);
  }

  override async importFile(filepath: string, source: 'collect' | 'setup'): Promise<unknown> {
    if (source === 'setup') return super.importFile(filepath, source);
    vitest.vi.useRealTimers();
    const { serveRequest } = await import('../../src/project/prepare/serve-request.js');
    const { request, tracker, loader } = this;
    const loadedFiles = (): string[] => {
      for (const file of [...evaluatedFiles(this), ...Object.keys(require.cache)])
        tracker.noteModule(file);
      return tracker.loadedModules();
    };
    const exportsOf = (file: string): unknown =>
      evaluatedExports(this, file) ?? require.cache[file]?.exports;
    return serveRequest({ request, tracker, loader, loadedFiles, exportsOf });
  }
}

const Runner: typeof vitest.TestRunner = process.env[REQUEST_VARIABLE]
  ? PreparingRunner
  : RollbackRunner;

export default Runner;
