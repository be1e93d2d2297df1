// What the trials show of how each model's records come about.
import type { Model } from '../../factory/adapter';
import { isOrmModel, modelOfRecord } from '../../factory/definition/find-model';
import type { FactoryRun } from '../../factory/evaluation/evaluation';
import { addRunListener } from '../../factory/evaluation/events';
import { searches } from '../../strategy/find-or-create';

/** Tells of each record of an ORM that a factory creates. Returns what ends that. */
export function onCreated(
  note: (model: Model, parent: FactoryRun | undefined) => void,
): () => void {
  return addRunListener((event) => {
    if (event.phase !== 'end' || event.strategy !== 'create') return;
    if (Object(event.result) !== event.result) return;
    const model = modelOfRecord(event.result as object);
    if (isOrmModel(model)) note(model, event.parent);
  });
}

/** Learns which models other factories reach through `findOrCreate`, and in no other way. */
export function watchSearches(): { isOnlySought(model: Model): boolean; stop(): void } {
  const seekers = new Map<string, Set<FactoryRun | undefined>>();
  const madeOutright = new Set<string>();
  searches.note = ({ name }, parent) =>
    seekers.set(name, (seekers.get(name) ?? new Set()).add(parent));
  const stop = onCreated(({ name }, parent) => {
    if (parent && !seekers.get(name)?.has(parent)) madeOutright.add(name);
  });
  return {
    isOnlySought: ({ name }) => seekers.has(name) && !madeOutright.has(name),
    stop() {
      searches.note = undefined;
      stop();
    },
  };
}
