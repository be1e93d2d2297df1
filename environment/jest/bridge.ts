// What the glue outside Jest's sandbox shares with the glue inside it.
import type { JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import type { InputTracker } from '../../src/project/prepare/input-tracker';
import type { Request } from '../../src/project/prepare/messages';
import type { Plan } from '../../src/project/session';

export type Environment = JestEnvironment;
export type ProjectConfig = JestEnvironmentConfig['projectConfig'];
export type EventHandler = NonNullable<Environment['handleTestEvent']>;
export type TestEvent = Circus.Event;
export type TestState = Circus.State;

/** What the sandbox finds on its global object. */
export interface Bridge {
  config: ProjectConfig;
  plan: Plan | undefined;
  /** Set in the preparing process alone. */
  preparing: { request: Request; tracker: InputTracker; checkTracking(): void } | undefined;
  /** Makes sure of a plan where our global setup gave this project none. */
  ready(): Promise<void>;
  /** Stops the file unless the test runner has begun to send jest-circus's events. */
  checkEvents(): void;
  testPath(): string;
  isEsm(file: string): boolean;
  /** Turns an ES module into CommonJS, for a Jest that cannot import one. */
  transpile(file: string): string;
  /** Outside the sandbox, what it has read serves each of the worker's test files. */
  sources: typeof import('../helper-use');
  /** Whether the test file has loaded an ORM's library. */
  sawOrm: boolean;
  /** Set by the sandbox. */
  onEvent?: (event: TestEvent, state: TestState) => unknown;
  onReset?: () => void;
  onIsolate?: (isInside: boolean) => void;
  /** Throws, if a test is what makes an instance from outside the sandbox send a statement. */
  onOutsideStatement?: (orm: string) => void;
  onEnd?: () => Promise<unknown>;
}
