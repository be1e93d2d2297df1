import type { Values } from '../factory/adapter';
import { holdsAssociation } from '../factory/definition/declared-association';
import { resolve } from '../factory/evaluation/make-associated';
import { isSettled, settle, settleAtOnce, settleWith } from '../factory/evaluation/read-attribute';
import type { Strategy } from '../factory/evaluation/evaluation';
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
