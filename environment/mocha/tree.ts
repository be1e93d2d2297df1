// The parts of Mocha's objects that the glue uses. Its own types are a package that may be absent.
export type Callback = (this: never, ...args: never[]) => unknown;
export type HookKind = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

export interface Runnable {
  type: 'test' | 'hook';
  title: string;
  fn?: Callback;
  file?: string;
  parent?: Suite;
  state?: 'passed' | 'failed' | 'pending';
  /** While it runs: what Mocha ends it with when an error goes uncaught. */
  callback?: (error: unknown) => void;
  timeout(milliseconds: number): void;
  /** Of an `afterEach` hook: fails the test, and lets the other tests run. */
  error(error: unknown): void;
}

/** The `this` of a hook. */
export interface Context {
  test: Runnable;
  currentTest?: Runnable;
}

export type Suite = Record<HookKind, (title: string, fn: Callback) => unknown> & {
  title: string;
  file?: string;
  root: boolean;
  parent?: Suite;
  suites: Suite[];
  tests: Runnable[];
  isPending(): boolean;
  getHooks(kind: HookKind): Runnable[];
  on(event: string, listener: (context: unknown, file: string) => void): void;
};

export interface Runner {
  emit(event: string, ...details: unknown[]): boolean;
  prependListener(
    event: 'fail' | 'retry' | 'test',
    listener: (failed: Runnable, error: Error) => void,
  ): void;
  isParallelMode(): boolean;
}

export interface Mocha {
  suite: Suite;
  files: string[];
  options: { watch?: boolean; parallel?: boolean; isWorker?: boolean; dryRun?: boolean };
  ui(name?: unknown): Mocha;
  run(done?: (result: unknown) => void): Runner;
  runGlobalSetup(context?: unknown): Promise<unknown>;
  addFile(file: string): Mocha;
  loadFilesAsync(): Promise<void>;
}

export interface MochaClass {
  new (options: object): Mocha;
  prototype: Mocha;
  Suite: { create(parent: Suite, title: string): Suite };
}

export type Node = Suite | Runnable;

export const HOOK_KINDS: HookKind[] = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];

/** `outer > inner > test`. A file's suite and the root have no title. */
export function nameOf({ title, parent }: Node): string {
  return parent && !parent.root ? `${nameOf(parent)} > ${title}` : title;
}
