// The part of the glue that lives outside Jest's sandbox. Models, factories and the ORM are
// evaluated inside it, so this only passes the runner's events in.
import { endRealm, installHooks } from '../../src/database/outside/hooks';
import type { Run } from '../../src/project/run/start-run';
import { watched } from '../../src/orm/orms';
import * as sources from '../helper-use';
import { missingHook } from '../internals';
import { isFakerName, watchFakerModules } from '../watch-faker';
import type {
  Bridge,
  Environment,
  EventHandler,
  ProjectConfig,
  TestEvent,
  TestState,
} from './bridge';
import { saveCompiled } from './fast-loading';
import { planOfRun } from './run/handover';
import type { GlobalConfig } from './launcher';
import { watchOutsideInstances } from './outside-instances';
import {
  allowLoading,
  onIsolate,
  onRequire,
  onReset,
  testPathOf,
  type Runtime,
} from './internals/runtime';
import { forgetDeclarations, showDeclarations } from './internals/ts-jest';
import { onOrphaned } from './internals/worker-process';

const BRIDGE = Symbol.for('factory-jest.bridge');
const SANDBOX = require.resolve('./sandbox');
const SETUP = require.resolve('./setup');
const attached = new WeakMap<Environment, Bridge>();
let preparing: Bridge['preparing'];

export function setPreparing(value: Bridge['preparing']): void {
  preparing = value;
}

function transpile(file: string): string {
  const { createJiti } = require('jiti') as typeof import('jiti', {
    with: { 'resolution-mode': 'import' },
  });
  const source = require('node:fs').readFileSync(file, 'utf8') as string;
  return createJiti(file, { fsCache: false }).transform({
    source,
    filename: file,
    ts: /ts$/.test(file),
  });
}

/** Wraps the instance's handler, so that a subclass or a foreign environment needs no `super`. */
function forwardEvents(
  environment: Environment,
  bridge: Bridge,
  runtime: () => Runtime,
  setUp: () => Promise<void>,
): void {
  const theirs = environment.handleTestEvent?.bind(environment) as Bridge['onEvent'];
  const forward = (event: TestEvent, state: TestState): unknown =>
    Promise.all([theirs?.(event, state), bridge.onEvent?.(event, state)]);
  const handler: Bridge['onEvent'] = (event, state) => {
    allowLoading(runtime(), event.name !== 'teardown');
    return event.name === 'setup'
      ? setUp().then(() => forward(event, state))
      : forward(event, state);
  };
  environment.handleTestEvent = handler as EventHandler;
}

/** Connects an environment, ours or any other, to the run. */
export function attach(
  environment: Environment,
  config: ProjectConfig,
  globalConfig: GlobalConfig,
): Bridge {
  const known = attached.get(environment);
  if (known) return known;
  let seenRuntime: Runtime | undefined;
  let ownRun: Run | undefined;
  let hasEvents = false;

  const runtime = (): Runtime => {
    if (seenRuntime) return seenRuntime;
    throw missingHook('Jest', "modules no longer load through jest-runtime's requireModule()");
  };
  const bridge: Bridge = {
    config,
    plan: preparing ? undefined : planOfRun(config),
    preparing,
    sawOrm: false,
    async ready() {
      if (bridge.plan || preparing) return;
      ownRun = await (require('./run/own-run') as typeof import('./run/own-run')).startOwnRun(
        config,
        globalConfig,
      );
      bridge.plan = ownRun.plan;
    },
    checkEvents() {
      if (hasEvents) return;
      throw missingHook('Jest', 'the test runner sends no events, so no test would be rolled back');
    },
    testPath: () => testPathOf(runtime()),
    isEsm: (file) => runtime().unstable_shouldLoadAsEsm(file),
    transpile,
    sources,
  };
  attached.set(environment, bridge);
  // A function, because Jest 30 empties the objects that it finds on the global at teardown.
  Object.defineProperty(environment.global, BRIDGE, { value: () => bridge, configurable: true });

  showDeclarations(config, () => bridge.plan?.typesFile);
  watchOutsideInstances(bridge);
  installHooks();

  // Jest 29 does not call what a setup file exports, and a config may name the environment alone.
  const setUp = (): Promise<void> => {
    hasEvents = true;
    return (runtime().requireModule(SETUP) as () => Promise<void>)();
  };
  // By its first module or its `setup`, the environment is constructed and circus has not asked it.
  let isForwarding = false;
  const startForwarding = (): void => {
    if (!isForwarding) forwardEvents(environment, bridge, runtime, setUp);
    isForwarding = true;
  };
  const setup = environment.setup.bind(environment);
  environment.setup = () => (startForwarding(), setup());

  const inSandbox = (): typeof import('./sandbox') =>
    runtime().requireModule(__filename, SANDBOX) as never;
  for (const { title, loading } of watched)
    loading.onLoaded?.(environment.global.Function, (it) => inSandbox().ormLoaded(title, it));

  const fakerLoaded = (exports: unknown): void => inSandbox().fakerLoaded(exports);

  onRequire(environment, (loading, from, name, proceed) => {
    startForwarding();
    if (!seenRuntime) {
      onReset(loading, () => bridge.onReset?.());
      onIsolate(loading, (isInside) => bridge.onIsolate?.(isInside));
      watchFakerModules(environment.getVmContext(), fakerLoaded);
    }
    seenRuntime = loading;
    if (name === undefined) {
      if (from === bridge.testPath()) bridge.checkEvents();
      return proceed();
    }
    const orm = watched.find((listing) => listing.loading.isPackage(name));
    orm?.loading.checkPackage?.(name);
    const exported = proceed();
    if (orm?.loading.isLibrary(exported)) inSandbox().ormLoaded(orm.title, exported);
    if (isFakerName(name)) fakerLoaded(exported);
    return exported;
  });

  let ending: Promise<void> | undefined;
  const end = (): Promise<void> =>
    (ending ??= (async () => {
      try {
        await bridge.onEnd?.().finally(() => endRealm(environment.global.Function));
      } finally {
        await ownRun?.end();
      }
    })());
  const stopWatching = onOrphaned(end);

  const teardown = environment.teardown.bind(environment);
  environment.teardown = async () => {
    try {
      await end();
      saveCompiled();
    } finally {
      stopWatching();
      // Whatever still held the bridge would hold the whole sandbox, which `--detectLeaks` reports.
      forgetDeclarations();
      watchOutsideInstances(undefined);
      await teardown();
    }
  };
  return bridge;
}
