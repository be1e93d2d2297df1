import { DERIVED_RANK } from '../factory/evaluation/attribute-list';
import type { Run, Strategy } from '../factory/evaluation/evaluation';
import { callPart, fire, hasHooks, spreadableContextOf } from '../factory/evaluation/hooks';
import type { Steps } from '../factory/evaluation/steps';
import { buildRecord } from './build';
import { makeChildren } from './children';
import { strategyNamed } from './named';

/** What to throw when the run's record could not be saved. */
export function saveFailure({ layout: { plan, assigned } }: Run, error: unknown): unknown {
  const { shape, factory, derive } = plan;
  if (!derive || !shape.blameDerivation) return error;
  const names = (derived: boolean): string[] =>
    assigned.filter(({ rank }) => (rank === DERIVED_RANK) === derived).map(({ name }) => name);
  const written = factory.site !== undefined;
  return shape.blameDerivation(error, {
    factory: factory.name,
    written,
    derived: names(true),
    set: names(false),
  });
}

/** Saves as the factory says. `graph` is for a record whose associations were only built. */
export function* saveRecord(run: Run, record: object, graph = false): Steps<void> {
  const { shape, toCreate = 'save' } = run.layout.plan;
  if (typeof toCreate === 'function') {
    yield* callPart(run, 'toCreate', toCreate, record, spreadableContextOf(run), run.info);
  } else if (toCreate === 'save') {
    try {
      yield Promise.resolve(graph ? shape.saveGraph(record) : shape.save(record));
    } catch (error) {
      throw saveFailure(run, error);
    }
  }
}

export const create: Strategy = {
  name: 'create',
  async: true,
  associations: 'saved',
  associated: (using = 'create') => strategyNamed(using),
  *steps(run) {
    const record = yield* buildRecord(run, false);
    const { batch } = run.origin;
    if (batch && (yield* batch.hold(run))) return record;
    if (hasHooks(run, 'beforeCreate')) yield* fire(run, 'beforeCreate', record);
    yield* saveRecord(run, record);
    if (run.layout.children.length > 0) yield* makeChildren(run);
    if (hasHooks(run, 'afterCreate')) yield* fire(run, 'afterCreate', record);
    return record;
  },
};
