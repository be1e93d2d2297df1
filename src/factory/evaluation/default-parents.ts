import { currentScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import type { Shape } from '../adapter';
import type { Plan } from '../definition/compile';
import type { Factory } from '../definition/factory';
import { factoryOfModel } from '../definition/find-factory';

const state = realmState('provenance', () => ({
  makers: new WeakMap<object, Plan>(),
  defaults: [] as { record: object; current: () => object }[],
}));

export function noteMaker(record: object, plan: Plan): void {
  state.makers.set(record, plan);
}

/** Has a copy count as made by the same factory as the record. */
export function carryMaker(record: object, copy: object): void {
  const plan = state.makers.get(record);
  if (plan) state.makers.set(copy, plan);
}

/** Whether a plain object is a factory's finished record, and so not a set of overrides. */
export function isPlainRecord(value: object): boolean {
  return state.makers.has(value);
}

/**
 * Lets a record stand in for plain associations until the current scope ends. `current` gives the
 * copy of it to use each time.
 */
export function setDefaultParent(record: object, current = (): object => record): void {
  const entry = { record, current };
  state.defaults = [entry, ...state.defaults];
  currentScope()?.onLeave(() => (state.defaults = state.defaults.filter((each) => each !== entry)));
}

/** Whether `factory` is the one that its model gets when none is named. */
function isUsual(factory: Factory, shape: Shape): boolean {
  try {
    return !factory.site || factory === factoryOfModel(shape.model, factory.namespace);
  } catch {
    return false;
  }
}

/** The latest default that will do. `association('admin')` is not content with any user. */
export function defaultParent({ factory, shape }: Plan): object | undefined {
  for (const { record, current } of state.defaults) {
    if (!shape.includes(record.constructor)) continue;
    if (state.makers.get(record)?.lineage.members.includes(factory)) return current();
    if (shape.model !== Object && isUsual(factory, shape)) return current();
  }
  return undefined;
}
