// Required keys that lead back to their own model, as when each user is created by a user.
import type { ModelAssociation } from '../factory';
import { hasDefaultParents } from '../factory/evaluation/default-parents';
import { calling, type Evaluation } from '../factory/evaluation/evaluation';
import { descriptionOf, type ModelDescription } from './description';
import { cycleOfKeys } from './errors';
import { requirementsOf } from './requirements';
import { rootOf, rootsInOrder } from './roots';
import { hasWrittenFactory } from './table/seeded-parents';

/** The required keys that lead from `association` of `from` back to `start`, if any do. */
function wayBack(
  start: ModelDescription,
  from: ModelDescription,
  association: ModelAssociation,
  seen = new Set<unknown>(),
): string[] | undefined {
  const step = `${from.name}.${association.foreignKey}`;
  const target = descriptionOf(association.target);
  if (target.model === start.model) return [step];
  if (seen.has(target)) return undefined;
  seen.add(target);
  for (const next of requirementsOf(target).parents) {
    const rest = wayBack(start, target, next, seen);
    if (rest) return [step, ...rest];
  }
  return undefined;
}

/** Whether the evaluation is making the parent, or a further ancestor, that this same attribute asked for. */
function isBelow(evaluation: Evaluation | undefined, attribute: unknown): boolean {
  const { key, parent } = evaluation?.origin ?? {};
  if (key === undefined) return false;
  return parent?.attributeList.byName.get(key)?.value === attribute || isBelow(parent, attribute);
}

/** The attribute for a required parent: `declared`, unless that would go on without end. */
export function acrossCycle(
  model: ModelDescription,
  association: ModelAssociation,
  declared: unknown,
): unknown {
  const cycle = wayBack(model, model, association);
  if (!cycle) return declared;
  const isInCycle = (from: ModelDescription, key: ModelAssociation): boolean =>
    wayBack(model, from, key) !== undefined;
  const roots = rootsInOrder(model, isInCycle);
  const target = descriptionOf(association.target);
  return function parent() {
    const evaluation = calling.evaluation as Evaluation;
    if (evaluation.strategy.associations === 'omitted') return declared;
    // A written factory or a default parent may yet end the cycle, so it is given one turn.
    const mayEnd = !roots || hasDefaultParents() || hasWrittenFactory(target);
    if (mayEnd && !isBelow(evaluation, parent)) return declared;
    if (!roots) throw cycleOfKeys(model, association, cycle);
    return rootOf(evaluation, roots, association);
  };
}
