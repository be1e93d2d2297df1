// The first rows of a cycle of required keys: one for each of its models, which point at each other.
// Their keys are chosen beforehand, and the database is asked to check them once all are there.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Model, ModelAssociation, Values } from '../factory/adapter';
import { adapterOf } from '../factory/definition/find-model';
import type { Evaluation } from '../factory/evaluation/evaluation';
import { remember } from '../factory/values';
import { helpersOf } from '../strategy/helpers';
import { descriptionOf, type ModelDescription } from './description';
import { requirementsOf } from './requirements';
import { keySequenceOf } from './sequences';
import { keysOn } from './table/indexes';
import { tableParentsAt } from './table/parents';

export interface Root {
  model: ModelDescription;
  /** Its keys that are part of the cycle. */
  keys: ModelAssociation[];
}

/** Whether the row can be inserted before the one that this key points at. */
function mayComeFirst(model: ModelDescription, { foreignKey, target }: ModelAssociation): boolean {
  if (descriptionOf(target) === model) return true;
  const constraints = tableParentsAt(model, (own) => own.includes(foreignKey));
  return Boolean(model.table) && constraints.every(({ key }) => key.deferrable);
}

function canPointAtRoot(model: ModelDescription, association: ModelAssociation): boolean {
  const { foreignKey, referencedKey } = association;
  const target = descriptionOf(association.target);
  const { alwaysCounted, filledBy } = target.table?.columnOf(referencedKey) ?? {};
  const canBeChosen = filledBy !== 'expression' && (!alwaysCounted || target.isPlainTable);
  // A root that allows only one child has that one among the roots.
  const isUnique =
    keysOn(model, foreignKey).length > 0 ||
    model.uniqueKeys.some(({ attributes, partial }) => !partial && `${attributes}` === foreignKey);
  return Boolean(canBeChosen) && !isUnique;
}

/** The models of a cycle, in an order in which their rows can be inserted. Nothing if there is none. */
export function rootsInOrder(
  start: ModelDescription,
  isInCycle: (from: ModelDescription, key: ModelAssociation) => boolean,
): Root[] | undefined {
  const waiting = new Map<ModelDescription, ModelAssociation[]>([[start, []]]);
  for (const [model, keys] of waiting) {
    keys.push(...requirementsOf(model).parents.filter((key) => isInCycle(model, key)));
    if (!keys.every((key) => canPointAtRoot(model, key))) return undefined;
    for (const { target } of keys) remember(waiting, descriptionOf(target), () => []);
  }
  if (waiting.size > 1 && [...waiting.keys()].some((model) => !model.inTransaction))
    return undefined;
  const roots: Root[] = [];
  while (waiting.size > 0) {
    const [model, keys] =
      [...waiting].find(([model, keys]) =>
        keys.every((key) => !waiting.has(descriptionOf(key.target)) || mayComeFirst(model, key)),
      ) ?? [];
    if (!model || !keys) return undefined;
    waiting.delete(model);
    roots.push({ model, keys });
  }
  return roots;
}

function overridesOf(roots: Root[]): Map<ModelDescription, Values> {
  const overrides = new Map(roots.map(({ model }): [ModelDescription, Values] => [model, {}]));
  for (const { model, keys } of roots) {
    for (const { target, foreignKey, referencedKey } of keys) {
      const parent = descriptionOf(target);
      const [own, theirs] = [overrides.get(model)!, overrides.get(parent)!];
      own[foreignKey] = theirs[referencedKey] ??= keySequenceOf(parent, referencedKey).next({});
    }
  }
  return overrides;
}

type Made = Map<ModelDescription, object>;

const transactions = {
  last: Promise.resolve() as Promise<unknown>,
  open: new AsyncLocalStorage<boolean>(),
};

/** Transactions take turns, since they may share a connection. One that is needed within another joins it. */
function withKeysDeferred(model: ModelDescription, work: () => Promise<Made>): Promise<Made> {
  if (transactions.open.getStore()) return work();
  const first = model.table!.catalogue.deferKeys;
  const turn = transactions.last.then(() =>
    transactions.open.run(true, () => model.inTransaction!(first, work)),
  );
  transactions.last = turn.catch(() => undefined).then(() => transactions.open.disable());
  return turn;
}

function makeRoots({ strategy }: Evaluation, roots: Root[]): Made | Promise<Made> {
  const overrides = [...overridesOf(roots)];
  const { name, async } = strategy.associated(undefined);
  const make = helpersOf(name, '').one as (model: Model, overrides: Values) => object;
  if (!async) return new Map(overrides.map(([each, values]) => [each, make(each.model, values)]));
  const makeAll = async (): Promise<Made> => {
    const made: Made = new Map();
    for (const [each, values] of overrides) made.set(each, await make(each.model, values));
    return made;
  };
  return roots.length > 1 ? withKeysDeferred(roots[0].model, makeAll) : makeAll();
}

const madeFor = new WeakMap<Evaluation, Made | Promise<Made>>();

/** What an association of the evaluation's record points at. All of its keys share one set of roots. */
export function rootOf(
  evaluation: Evaluation,
  roots: Root[],
  association: ModelAssociation,
): unknown {
  const { name, foreignKey, referencedKey, target } = association;
  const pick = (made: Made): unknown => {
    const root = made.get(descriptionOf(target))!;
    return name === foreignKey ? adapterOf(target).get(root, referencedKey) : root;
  };
  const made = remember(madeFor, evaluation, () => makeRoots(evaluation, roots));
  return made instanceof Map ? pick(made) : made.then(pick);
}
