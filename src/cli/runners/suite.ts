import type { Driver } from '../../project/run/driver';

/** One of the runner's projects that uses factory-jest. */
export interface Suite {
  driver: Driver;
  /** Whether the runner would take a file at this path for a test. */
  wouldRun(file: string): boolean;
}
