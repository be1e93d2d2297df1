// Finds a row that the call could have made, and creates one where there is none.
import { inspect } from 'node:util';
import type { Model, Values } from '../factory/adapter';
import type { CompiledFactory } from '../factory/definition/compile';
import type { Evaluation, FactoryRun, Origin, Strategy } from '../factory/evaluation/evaluation';
import { perform, prepare } from '../factory/evaluation/perform';
import type { Steps } from '../factory/evaluation/steps';
import { realmState } from '../support/realm-state';
import { strategyNamed } from './named';
import { criteriaOf } from './search';

/** The searches that are under way, by what they look for, each with the end of its making. */
const underWay = realmState(
  'searches',
  () => new Map<string, { evaluation: Evaluation; ended: Promise<void> }>(),
);

/** Lets lint hear of each search, with the run that asked for it. */
export const searches = realmState<{ note?(model: Model, parent: FactoryRun | undefined): void }>(
  'search-listener',
  () => ({}),
);

export function* findOrCreate(
  compiled: CompiledFactory,
  given: Values | undefined,
  origin: Origin,
): Steps<unknown> {
  const create = strategyNamed('create');
  const overrides = { ...given };
  searches.note?.(compiled.adapter.model, origin.parent?.event);
  const evaluation = prepare(compiled, overrides, create, origin);
  yield* evaluation.stopBatch();
  const criteria = yield* criteriaOf(evaluation, origin.key !== undefined);
  if (!criteria) return yield* perform(compiled, overrides, create, origin);

  // Calls that run side by side would each find nothing, and each make the row.
  const id = compiled.adapter.name + inspect(criteria, { sorted: true, depth: Infinity });
  const other = () => {
    const search = underWay.get(id);
    return search?.evaluation.outermost === evaluation.outermost ? undefined : search;
  };
  for (let search = other(); search; search = other()) yield search.ended;
  let end!: () => void;
  underWay.set(id, { evaluation, ended: new Promise((resolve) => (end = resolve)) });
  try {
    const found = yield compiled.adapter.find!(criteria.where, criteria.filled);
    return found ?? (yield* perform(compiled, overrides, create, origin));
  } finally {
    underWay.delete(id);
    end();
  }
}

/** What `using('findOrCreate')` stands for, where the caller's strategy saves. */
export const findingOrCreating: Strategy = {
  name: 'findOrCreate',
  async: true,
  associations: 'saved',
  associated: (using) => strategyNamed('create').associated(using),
  steps: (evaluation) => strategyNamed('create').steps(evaluation),
  perform: findOrCreate,
};
