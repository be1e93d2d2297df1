import { makeAssociation, type Link, type Values } from '../../factory';
import { calling, type Run } from '../../factory/evaluation/evaluation';
import { associationsOf, type AnyModel } from '../internals';
import { baseOf, linkOf } from '../associations';
import { cycleOfKeys } from './errors';
import { requirementsOf } from './requirements';

/** The required keys that lead from `link` of `from` back to `start`, if any do. */
export function wayBack(
  start: AnyModel,
  from: AnyModel,
  link: Link,
  seen = new Set<unknown>(),
): string[] | undefined {
  const step = `${from.name}.${link.foreignKey}`;
  const target = link.target as AnyModel;
  if (target === baseOf(start)) return [step];
  if (seen.has(target)) return undefined;
  seen.add(target);
  for (const next of requirementsOf(target).parents) {
    const rest = wayBack(start, target, next, seen);
    if (rest) return [step, ...rest];
  }
  return undefined;
}

/** Whether the run is making the parent, or a further ancestor, that this same attribute asked for. */
function isBelow(run: Run | undefined, attribute: unknown): boolean {
  const { key, parent } = run?.origin ?? {};
  if (key === undefined) return false;
  return parent?.layout.slots.get(key)?.value === attribute || isBelow(parent, attribute);
}

function parentAttribute(model: AnyModel, link: Link): unknown {
  const association = makeAssociation([]);
  const cycle = wayBack(model, model, link);
  if (!cycle) return association;
  // A written factory or a default parent may yet end the cycle, so it is given one turn.
  return function parent() {
    if (isBelow(calling.run, parent)) throw cycleOfKeys(model, link, cycle);
    return association;
  };
}

/** The attributes that make a required parent. */
export function parentAttributes(
  model: AnyModel,
  link: Link,
  provided: ReadonlySet<string>,
): Values {
  const typeColumn = Object.keys(link.scope).find((column) => provided.has(column));
  if (!typeColumn || link.name === link.foreignKey)
    return { [link.name]: parentAttribute(model, link) };
  // The type of a polymorphic key was given, and decides which parent to make.
  const rivals = associationsOf(model)
    .map(linkOf)
    .filter(({ kind, foreignKey }) => kind === 'parent' && foreignKey === link.foreignKey);
  const when =
    ({ scope }: Link) =>
    (values: Values) =>
      values[typeColumn] === scope[typeColumn] ? makeAssociation([]) : undefined;
  return Object.fromEntries(rivals.map((rival) => [rival.name, when(rival)]));
}
