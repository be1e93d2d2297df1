import { spreadableContextOf } from '../factory/context';
import { callPart, fire, hasHooks } from '../factory/hooks';
import type { Run, Strategy } from '../factory/run';
import type { Steps } from '../factory/steps';
import { buildRecord } from './build';
import { makeChildren } from './children';
import { strategyNamed } from './named';

/** Saves as the factory says. `graph` is for a record whose associations were only built. */
export function* saveRecord(run: Run, record: object, graph = false): Steps<void> {
  const { shape, toCreate = 'save' } = run.layout.plan;
  if (typeof toCreate === 'function') {
    yield* callPart(run, 'toCreate', toCreate, record, spreadableContextOf(run), run.info);
  } else if (toCreate === 'save') {
    yield Promise.resolve(graph ? shape.saveGraph(record) : shape.save(record));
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
