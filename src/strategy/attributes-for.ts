import type { Values } from '../factory/adapter';
import { holdsAssociation } from '../factory/association';
import { resolve } from '../factory/associations';
import { isSettled, settle, settleAtOnce, settleWith } from '../factory/evaluate';
import type { Strategy } from '../factory/run';
import { put } from '../factory/values';
import { valuesOf } from './construct';

export const attributesFor: Strategy = {
  name: 'attributesFor',
  async: false,
  associations: 'omitted',
  // An association is made only when a function reads it, and then as its attributes.
  associated: () => attributesFor,
  atOnce: (run) => (settleAtOnce(run) ? valuesOf(run) : undefined),
  *steps(run) {
    yield* settle(run);
    const values: Values = {};
    for (const slot of run.layout.assigned) {
      const isDeclared =
        !slot.given && slot.associated && (slot.link || holdsAssociation(slot.value));
      if (isDeclared || !isSettled(run, slot)) continue;
      const value = run.values[slot.index];
      if (value !== undefined) put(values, slot.name, value);
    }
    for (const slot of run.layout.children) {
      if (slot.given) values[slot.name] = yield* settleWith(run, slot, resolve);
    }
    return values;
  },
};
