import type { Values } from '../factory/adapter';
import { perform } from '../factory/perform';
import type { Plan } from '../factory/plan';
import type { Origin, Strategy } from '../factory/run';
import type { Steps } from '../factory/steps';

/** Makes `count` records, in order. */
export function* makeList(
  plan: Plan,
  count: number,
  overridesAt: (index: number) => Values | undefined,
  strategy: Strategy,
  origin: Origin,
): Steps<unknown[]> {
  const records: unknown[] = [];
  for (let index = 0; index < count; index++) {
    records.push(yield* perform(plan, overridesAt(index), strategy, { ...origin, index }));
  }
  return records;
}
