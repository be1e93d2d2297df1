import { currentSession, type Session } from '../../src/project/session';
import { setRunner } from '../../src/setup/runner';
import { noteModuleMocks } from '../../src/support/module-mocks';
import { lazyMatchers } from '../lazy-matchers';
import type { Bridge } from './bridge';
import early from './sandbox/early';
import { followEvents } from './sandbox/events';
import { loadFactoriesAhead, mockCalls } from './sandbox/loading';
import { findBridge } from './sandbox/session';
import { startTestFile } from './sandbox/start';

// Jest supplies this module itself, installed or not, and also under `injectGlobals: false`.
const globals = require('@jest/globals') as typeof import('@jest/globals');

// In an environment that nothing connects to the run, this stops the file.
const bridge = findBridge();
bridge.checkEvents();

function prepareInsteadOfTesting(preparing: NonNullable<Bridge['preparing']>): void {
  const { request, tracker } = preparing;
  preparing.checkTracking();
  setRunner({
    isCollecting: () => true,
    beforeAll() {},
    beforeEach() {},
    markRealTransactions() {},
  });
  bridge.onEvent = async (event) => {
    if (event.name !== 'run_start') return;
    globals.jest.useRealTimers();
    const { serveRequest } =
      require('../../src/project/prepare/serve-request') as typeof import('../../src/project/prepare/serve-request');
    const { loader } = currentSession() as Session;
    await serveRequest({
      request,
      tracker,
      loader,
      loadedFiles: () => tracker.loadedModules(),
      exportsOf: (file) =>
        bridge.isEsm(file) && file !== bridge.config.testEnvironment
          ? loader.load(file)
          : require.cache[file]?.exports,
    });
  };
}

/**
 * Defines the globals and the matchers, and ties each test to its rollback.
 *
 * @example
 * // jest.config.js, beside a preset that has to stay
 * module.exports = { setupFilesAfterEnv: ['factory-jest/setup'] };
 */
async function setup(): Promise<void> {
  if (bridge.onEvent) return;
  await early();
  const { file } = startTestFile();
  globals.expect.extend(lazyMatchers());
  noteModuleMocks(() => mockCalls(bridge));
  if (bridge.preparing) return prepareInsteadOfTesting(bridge.preparing);
  if (!file) return;
  const hook = (add: typeof globals.beforeAll) => (work: () => unknown) =>
    add(async () => void (await work()));
  // The one way in that does not rest on the events. If it fails, the test does not run.
  globals.beforeEach(() => file.checkRunning('test'));
  setRunner(
    followEvents(bridge, file, {
      beforeAll: hook(globals.beforeAll),
      beforeEach: hook(globals.beforeEach),
    }),
  );
  await loadFactoriesAhead(bridge, 'before collection');
}

export = setup;
