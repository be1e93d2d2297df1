// Every reach into jest-runtime. Jest has no public hook for "this module was just loaded", and
// An ORM has to be seen before the project makes a client, without loading it for test files
// that never do.
import path from 'node:path';
import { missingHook, requireMethods } from '../../internals';
import { resolveJestModule } from '../jest-modules';

export interface Runtime {
  _environment: object;
  _testPath: string;
  requireModule(from: string, name?: string, ...rest: unknown[]): unknown;
  requireModuleOrMock(from: string, name: string): unknown;
  requireActual(from: string, name: string): unknown;
  requireInternalModule(from: string, name?: string): unknown;
  resetModules(): void;
  isolateModules(block: () => void): void;
  isolateModulesAsync(block: () => Promise<void>): Promise<void>;
  /** Jest 29 has neither, and loads a module at any time. */
  enterTestCode?(): void;
  leaveTestCode?(): void;
  unstable_shouldLoadAsEsm(file: string): boolean;
}

type RuntimeClass = { new (...args: unknown[]): Runtime; prototype: Runtime };

/** Gets each `require` of a test file's sandbox. `proceed` does what Jest would have done. */
export type RequireListener = (
  runtime: Runtime,
  from: string,
  name: string | undefined,
  proceed: () => unknown,
) => unknown;

const OUR_FILES = path.resolve(__dirname, '../../..') + path.sep;

const listeners = new WeakMap<object, RequireListener>();
let patched: RuntimeClass | undefined;

/** We name the project's files by their absolute paths, and those do get its mocks. */
function isOurDependency(from: string, name: string): boolean {
  return from.startsWith(OUR_FILES) && !path.isAbsolute(name) && name !== '@jest/globals';
}

export function runtimeClass(): RuntimeClass {
  if (patched) return patched;
  const Runtime = require(resolveJestModule('jest-runtime')).default as RuntimeClass;
  requireMethods('Jest', "jest-runtime's Runtime", Runtime?.prototype, [
    ...['requireModule', 'requireModuleOrMock', 'requireActual', 'requireInternalModule'],
    ...['resetModules', 'unstable_shouldLoadAsEsm'],
  ]);
  const { requireModule, requireModuleOrMock } = Runtime.prototype;
  Runtime.prototype.requireModule = function (from, name, ...rest) {
    const listener = listeners.get(this._environment);
    const isJestsOwn = (rest[0] as { isInternalModule?: boolean } | undefined)?.isInternalModule;
    if (!listener || (isJestsOwn && name)) return requireModule.call(this, from, name, ...rest);
    return listener(this, from, name, () => requireModule.call(this, from, name, ...rest));
  };
  Runtime.prototype.requireModuleOrMock = function (from, name) {
    if (isOurDependency(from, name)) return this.requireActual(from, name);
    return requireModuleOrMock.call(this, from, name);
  };
  return (patched = Runtime);
}

export function onRequire(environment: object, listener: RequireListener): void {
  runtimeClass();
  listeners.set(environment, listener);
}

/** Both `jest.resetModules()` and the `resetModules` option come here. */
export function onReset(runtime: Runtime, listener: () => void): void {
  const { resetModules } = runtime;
  runtime.resetModules = () => {
    resetModules.call(runtime);
    listener();
  };
}

/** Tells of each block of `jest.isolateModules`, as it begins and as it ends. */
export function onIsolate(runtime: Runtime, listener: (isInside: boolean) => void): void {
  const { isolateModules, isolateModulesAsync } = runtime;
  runtime.isolateModules = (block) =>
    isolateModules.call(runtime, () => {
      listener(true);
      try {
        block();
      } finally {
        listener(false);
      }
    });
  runtime.isolateModulesAsync = (block) =>
    isolateModulesAsync.call(runtime, async () => {
      listener(true);
      try {
        await block();
      } finally {
        listener(false);
      }
    });
}

/**
 * Jest 30 refuses a `require` between two hooks or tests, where without us no code runs. We wait for
 * the database there, and meanwhile a driver or the application may load a module.
 */
export function allowLoading(runtime: Runtime, isAllowed: boolean): void {
  if (isAllowed) runtime.enterTestCode?.();
  else runtime.leaveTestCode?.();
}

export function testPathOf(runtime: Runtime): string {
  if (typeof runtime._testPath === 'string') return runtime._testPath;
  throw missingHook('Jest', "jest-runtime's Runtime has no _testPath");
}
