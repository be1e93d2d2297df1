import type { Values } from '../factory';
import { probe } from '../scope/probe';
import { helpersOf } from '../strategy/helpers';
import type { Case } from './cases';
import { within } from './time-limit';

export function make(
  strategy: string,
  { factory, traits }: Case,
  overrides?: Values,
): Promise<unknown> {
  return helpersOf(strategy, '').one.async(
    factory.handle,
    ...traits,
    overrides,
  ) as Promise<unknown>;
}

/** Runs experiments one after another, each rolled back and each within a time limit. */
export class Trials {
  /** Set when a rollback did not end either. Nothing more can be tried on that connection. */
  stuck = false;

  constructor(private readonly timeLimit: number) {}

  async run<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
    let ended = false;
    const trial = probe(`lint ${label}`, () => within(this.timeLimit, work()));
    try {
      return await within(
        2 * this.timeLimit,
        trial.finally(() => (ended = true)),
      );
    } finally {
      this.stuck ||= !ended;
    }
  }

  /** The result, or `undefined` if the experiment fails. */
  async tolerantly<Result>(
    label: string,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> {
    if (this.stuck) return undefined;
    try {
      return await this.run(label, work);
    } catch {
      return undefined;
    }
  }
}
