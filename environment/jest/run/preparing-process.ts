// Jest gives a global setup no module name mapper and no setup files (jestjs/jest#11644), so the
// project is prepared here, as the only "test" of a real runner.
import { InputTracker } from '../../../src/project/prepare/input-tracker';
import { REQUEST_VARIABLE } from '../../../src/project/prepare/messages';
import { missingHook, requireMethods } from '../../internals';
import { setPreparing } from '../attach';
import type { ProjectConfig } from '../bridge';
import type { JestPayload } from '../launcher';
import { resolveJestModule } from '../jest-modules';
import { isTsJest } from '../internals/ts-jest';
import { checkSyntax } from '../typescript-syntax';

type Method = (file: string, ...rest: unknown[]) => unknown;

function preparingConfig(config: ProjectConfig): ProjectConfig {
  return {
    ...config,
    automock: false,
    detectLeaks: false,
    fakeTimers: { enableGlobally: false },
    runtime: require.resolve('../runtime'),
    setupFiles: [...new Set([require.resolve('../sandbox/early'), ...config.setupFiles])],
    setupFilesAfterEnv: [...new Set([require.resolve('../setup'), ...config.setupFilesAfterEnv])],
    testEnvironment: /jsdom|happy-dom/.test(config.testEnvironment)
      ? require.resolve('../environment')
      : config.testEnvironment,
    // The declarations are about to be written: a factory added a moment ago is not in them yet.
    transform: config.transform.map(([pattern, transformer, options]) => [
      pattern,
      transformer,
      isTsJest(transformer) ? { ...options, diagnostics: false } : options,
    ]),
  };
}

/** Every module of the project passes through the transformer, and so does a compiler's reading. */
async function trackModules(
  config: ProjectConfig,
  tracker: InputTracker,
  check: (file: string) => void,
): Promise<void> {
  const transformer = await require(resolveJestModule('@jest/transform')).createScriptTransformer(
    config,
  );
  const methods = Object.getPrototypeOf(transformer) as Record<string, Method>;
  const names = ['transform', 'transformAsync', 'transformJson'];
  requireMethods('Jest', 'its ScriptTransformer', methods, names);
  for (const name of names) {
    const transform = methods[name];
    methods[name] = function (file, ...rest) {
      tracker.noteModule(file);
      tracker.mute(() => check(file));
      return tracker.mute(() => transform.call(this, file, ...rest));
    };
  }
}

function trackMissing(resolver: Record<string, Method>, tracker: InputTracker): void {
  const names = ['resolveModule', 'resolveModuleAsync'];
  requireMethods('Jest', 'its Resolver', resolver, names);
  for (const name of names) {
    const resolve = resolver[name];
    resolver[name] = function (from, ...rest) {
      const note = (): void => tracker.noteMissing(from, rest[0] as string);
      try {
        const found = resolve.call(this, from, ...rest);
        if (found instanceof Promise) found.catch(note);
        return found;
      } catch (error) {
        note();
        throw error;
      }
    };
  }
}

async function main(payload: JestPayload): Promise<void> {
  const Runner = require(payload.runnerModule).default;
  const config = preparingConfig(payload.config);
  const tracker = new InputTracker();
  let hasSeenModules = false;
  const checkTracking = (): void => {
    if (hasSeenModules) return;
    throw missingHook(
      'Jest',
      'modules no longer pass its ScriptTransformer, so the cache would miss edits',
    );
  };
  setPreparing({
    request: JSON.parse(process.env[REQUEST_VARIABLE] as string),
    tracker,
    checkTracking,
  });
  await trackModules(config, tracker, (file) => {
    hasSeenModules ||= file === require.resolve('../setup');
    checkSyntax(payload.config, file);
  });

  const Runtime = require(resolveJestModule('jest-runtime')).default;
  requireMethods('Jest', "jest-runtime's Runtime", Runtime, ['createContext']);
  requireMethods('Jest', 'jest-runner', Runner?.prototype, ['on', 'runTests']);
  const context = await Runtime.createContext(config, { maxWorkers: 1, watchman: false });
  trackMissing(context.resolver, tracker);
  const runner = new Runner(
    {
      rootDir: config.rootDir,
      updateSnapshot: 'none',
      maxConcurrency: 1,
      collectCoverageFrom: [],
      seed: 0,
    },
    {},
  );
  runner.on('test-file-failure', ([, error]: [unknown, Error]) =>
    console.error(error.stack || error.message),
  );
  const test = { context, path: require.resolve('../sandbox/no-tests') };
  await runner.runTests([test], { isInterrupted: () => false }, { serial: true });
}

// Jest replaces `process.exit` with one that complains.
const exit = process.exit.bind(process);
process.once('message', (payload: JestPayload) => {
  process.on('disconnect', () => exit(1));
  process.channel?.unref();
  // Jest keeps such an error for a test to report, and here no test comes.
  process.on('uncaughtExceptionMonitor', (error) => {
    if (process.listenerCount('uncaughtException') > 0) console.error(error);
  });
  main(payload)
    .catch((error: unknown) => console.error(error))
    .finally(() => exit());
});
