// Joins Mocha at four public methods: `ui`, which each root suite passes, `loadFilesAsync`,
// `runGlobalSetup` and `run`.
import fs from 'node:fs';
import path from 'node:path';
import { forgetProject } from '../../src/project/autoload';
import { endConnections } from '../../src/project/connections';
import { restartGuard } from '../../src/project/guard';
import type { Plan } from '../../src/project/session';
import { runAs } from '../../src/scope/stack';
import { watched } from '../../src/orm/orms';
import { setRunner } from '../../src/setup/runner';
import { FactoryError } from '../../src/support/factory-error';
import { failuresOf } from '../failures';
import { missingHook } from '../internals';
import { isCommonJs } from '../is-commonjs';
import { TestFile } from '../test-file';
import { extendChai } from './chai';
import { mochaLauncher } from './launcher';
import { importFakerFor } from './faker';
import { declaredHooks, groupByFile, watchRootHooks } from './files';
import { checkGlobalSetup } from './global-setup';
import { mochaClass, optionsOf, runningMocha } from './mocha-internals';
import { equipRealm } from './realm';
import { atEdge, MARKS, Scopes } from './scopes';
import { runStarter } from './synchronous-run';
import type { Callback, Mocha, Node, Runnable, Runner, Suite } from './tree';

/** What the main process tells the workers of `--parallel`, in the file that this variable names. */
const HANDOVER = 'FACTORY_JEST_RUN';
interface Handover {
  plan: Plan;
  setupFiles: string[];
}

type Declare = (hook: Callback) => void;
const globals = globalThis as unknown as Record<string, Declare | undefined>;

function refuseLateStart(): void {
  const tooLate = 'factory-jest/mocha was loaded too late to protect the database';
  const fix =
    "Put `require: 'factory-jest/mocha'` in Mocha's config, before any module that loads the application.";
  if (globals.describe ?? globals.suite)
    throw new FactoryError(`${tooLate}: test files are loading already. ${fix}`);
  const early = watched.find(({ loading }) => loading.loadedCopies?.(require.cache).length);
  if (early) throw new FactoryError(`${tooLate}: ${early.title} is loaded already. ${fix}`);
}

/** Returns what gives each run its plan: by preparing the project, or from the process that did. */
function planner(folder: string): () => Handover {
  const handed = process.env.MOCHA_WORKER_ID && process.env[HANDOVER];
  if (handed) return () => JSON.parse(fs.readFileSync(handed, 'utf8')) as Handover;
  const options = optionsOf(folder, process.argv.slice(2));
  const setupFiles = [options.require ?? [], options.file ?? []]
    .flat()
    .map((file) => path.resolve(file));
  const start = runStarter();
  return () => {
    const handover = { plan: start(mochaLauncher(folder, options)), setupFiles };
    if (options.parallel) {
      const file = path.join(handover.plan.site.cacheDir, `mocha-${process.pid}.json`);
      fs.writeFileSync(file, JSON.stringify(handover));
      if (process.env[HANDOVER] !== file)
        process.on('exit', () => fs.rmSync(file, { force: true }));
      process.env[HANDOVER] = file;
    }
    return handover;
  };
}

function declare(names: string[], hook: Callback): void {
  const add = names.map((name) => globals[name]).find(Boolean);
  if (!add) throw new FactoryError("Declarative setup needs Mocha's bdd, tdd or qunit interface.");
  declaredHooks.add(hook);
  add(hook);
}

/** The suites that stand for files are ours, and no reporter's business. */
function hideFiles(runner: Runner, root: Suite): void {
  const emit = runner.emit.bind(runner);
  runner.emit = (event, ...details) => {
    const { parent, root: isUntitled } = Object(details[0]) as Suite;
    return event.startsWith('suite') && parent === root && isUntitled
      ? false
      : emit(event, ...details);
  };
}

function join(folder: string): void {
  refuseLateStart();
  const Mocha = mochaClass(folder);
  const nextPlan = planner(folder);
  const rootHooks = new WeakMap<Suite, Map<Runnable, string | undefined>>();
  let handover: Handover;
  let shared: TestFile<Node> | undefined;

  const startLoading = (): void => {
    const { plan } = (handover = nextPlan());
    equipRealm(folder, plan.site, plan);
    restartGuard();
    shared = new TestFile<Node>(plan.site.root, () => undefined, { spansFiles: true });
  };
  const endLoading = async (): Promise<unknown[]> => {
    const failures = [
      ...(await failuresOf(() => shared?.end())),
      ...(await failuresOf(endConnections)),
    ];
    shared = undefined;
    return failures;
  };
  startLoading();
  setRunner({
    isCollecting: () => shared?.collecting ?? false,
    beforeAll: (work) => declare(['before', 'suiteSetup'], async () => void (await work())),
    beforeEach: (work) => declare(['beforeEach', 'setup'], async () => void (await work())),
    mark: (mark) => declare(['before', 'suiteSetup'], MARKS[mark]),
  });

  /** Returns the step that ends the run's scopes. */
  function follow({ suite: root }: Mocha, runner: Runner): () => Promise<unknown[]> {
    const { plan, setupFiles } = handover;
    const loading = shared!;
    const scopes = new Scopes(loading, root, setupFiles);
    hideFiles(runner, root);
    runner.prependListener('fail', (failed, error) => scopes.explain(failed, error));
    runner.prependListener('retry', (_test, error) => scopes.noteRetry(error));
    let hasStarted = false;
    const start = async (): Promise<void> => {
      hasStarted = true;
      loading.collecting = false;
      const fileOfHook = rootHooks.get(root);
      if (!fileOfHook) throw missingHook('Mocha', 'its root suite never passed ui()');
      await extendChai(plan.site.root);
      await scopes.start(await groupByFile(Mocha, root, fileOfHook));
    };
    try {
      atEdge(root, 'beforeAll', () => runAs(undefined, start));
    } catch (error) {
      stop(error);
    }
    runner.prependListener('test', () => {
      if (!hasStarted) stop(missingHook('Mocha', 'a test starts before our first hook has run'));
    });
    return () => scopes.end().finally(() => (loading.collecting = true));
  }

  const { ui, loadFilesAsync, runGlobalSetup, run } = Mocha.prototype;
  Mocha.prototype.loadFilesAsync = async function (...options) {
    const modules = this.files
      .map((file) => path.resolve(file))
      .filter((file) => !isCommonJs(file));
    await importFakerFor(modules, handover.setupFiles);
    return loadFilesAsync.apply(this, options);
  };
  Mocha.prototype.runGlobalSetup = function (context) {
    const setUp = (): Promise<unknown> => runGlobalSetup.call(this, context);
    return checkGlobalSetup(setUp, handover.plan, this.options.parallel ?? false);
  };
  Mocha.prototype.ui = function (name) {
    if (!rootHooks.has(this.suite)) rootHooks.set(this.suite, watchRootHooks(this.suite));
    return ui.call(this, name);
  };
  Mocha.prototype.run = function (done) {
    // In watch mode Mocha has forgotten the project's modules, and is about to load them again.
    if (!shared) {
      forgetProject();
      startLoading();
    }
    const runner = run.call(this, (result) => {
      // A worker keeps its modules for its next file, and so what they wrote as they loaded.
      void runAs(undefined, async () => {
        const failures = (await endScopes?.()) ?? [];
        if (!this.options.isWorker) failures.push(...(await endLoading()));
        // The reporter has finished, so these can only be printed and counted.
        for (const failure of failures) console.error(failure);
        done?.(typeof result === 'number' ? result + failures.length : result);
      });
    });
    const runsTests = !runner.isParallelMode() && !this.options.dryRun;
    const endScopes = runsTests ? follow(this, runner) : undefined;
    return runner;
  };
}

/** Mocha would print our frames, or try to load this module a second time. */
function stop(error: unknown): never {
  console.error(error instanceof FactoryError ? error.message : error);
  process.exit(1);
}

export function attach(): void {
  const folder = runningMocha();
  if (!folder) {
    throw new FactoryError(
      "factory-jest/mocha is for Mocha to load: put `require: 'factory-jest/mocha'` in its config.",
    );
  }
  try {
    join(folder);
  } catch (error) {
    stop(error);
  }
}
