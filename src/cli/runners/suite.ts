import type { Launcher } from '../../project/run/launcher';

/** One of the runner's projects that uses factory-jest. */
export interface Suite {
  launcher: Launcher;
  /** The folders in which the runner looks for tests. */
  roots: string[];
  /** The globs of its test files, if it has any. */
  globs: string[];
  /** The modules that it runs once, whose rows and tables no test sees. */
  globalSetups: string[];
  /** The modules that it runs with the tests, before them. */
  setupFiles: string[];
  /** Whether `test` and `expect` are globals. */
  hasGlobals: boolean;
  /** What declares a test, where that is not `test`. */
  testFunction?: string;
  /** Whether the runner would take a file at this path for a test. */
  wouldRun(file: string): boolean;
}
