import type { Link, Values } from '../factory/adapter';
import { kindOf } from '../factory/brands';
import { holdsAssociation } from '../factory/definition/declared-association';
import { DefinitionError } from '../factory/errors/errors';
import { unknownAttribute, type Slot } from '../factory/evaluation/attribute-list';
import { keyOf } from '../factory/evaluation/context';
import { noteMaker } from '../factory/evaluation/default-parents';
import type { Run } from '../factory/evaluation/evaluation';
import { callPart, spreadableContextOf } from '../factory/evaluation/hooks';
import type { Steps } from '../factory/evaluation/steps';
import { describe, put } from '../factory/values';
import { pointBack } from './children';

function addParent(run: Run, values: Values, link: Link, parent: unknown): void {
  const { foreignKey, scope } = link;
  if (parent === null) {
    values[foreignKey] ??= null;
    return;
  }
  const key = keyOf(link, parent);
  if (key !== undefined && key !== null) values[foreignKey] = key;
  // The key comes when the batch is written. This keeps its place among the values.
  else if (run.origin.batch) values[foreignKey] = undefined;
  for (const column in scope) if (!run.layout.slots.has(column)) values[column] = scope[column];
}

/** The settled values, with each parent as its foreign key. */
export function valuesOf(run: Run, slots: readonly Slot[] = run.layout.assigned): Values {
  const values: Values = {};
  for (const { name, index, link, value: declared } of slots) {
    const value = run.values[index];
    // An unsaved parent has no key to give to its column.
    if (value === undefined || (value === null && !link && holdsAssociation(declared))) continue;
    if (link) addParent(run, values, link, value);
    else if (!isKeyOfParent(run, name, values)) put(values, name, value);
  }
  return values;
}

/** A record and its key in one layer: the record has the last word. */
function isKeyOfParent(run: Run, name: string, values: Values): boolean {
  return run.layout.parents.length > 0 && Object.hasOwn(values, name) && values[name] !== null;
}

function attachParents(run: Run, record: object): object {
  const { parents, plan } = run.layout;
  for (const { name, index, link } of parents) {
    const parent = run.values[index];
    if (parent === undefined || kindOf(parent) === 'key') continue;
    const isAbove = run.descendsFrom(parent);
    plan.shape.attach(record, name, parent, isAbove);
    if (parent && !isAbove) pointBack(link as Link, parent, record);
  }
  if (!plan.shape.keys || run.strategy.associations === 'saved') noteMaker(record, plan);
  return (run.record = record);
}

function withDefaults({ defaults }: Run, values: Values): Values {
  for (const [column, value] of defaults ?? []) if (value !== undefined) values[column] ??= value;
  return values;
}

function* initialize(run: Run): Steps<object> {
  const { plan, assigned } = run.layout;
  const { shape, factory } = plan;
  const consumed = new Set<Slot>();
  const attributes = spreadableContextOf(run, (slot) => consumed.add(slot));
  const record = yield* callPart(
    run,
    'initializeWith',
    plan.initializeWith!,
    attributes,
    shape.model,
  );
  if (Object(record) !== record) {
    throw new DefinitionError(
      `initializeWith of factory "${factory.name}" must return the record, not ${describe(record)}.`,
    );
  }
  const rest = assigned.filter((slot) => slot.link || !consumed.has(slot));
  const unknown = rest.find(({ name }) => shape.keys && !shape.keys.has(name));
  if (unknown) throw unknownAttribute(plan, unknown.name, unknown);
  shape.assign(record as object, withDefaults(run, valuesOf(run, rest)));
  return record as object;
}

/** What `construct` does for a factory with no `initializeWith`. */
export function constructAtOnce(run: Run): object {
  const { shape } = run.layout.plan;
  const values = valuesOf(run);
  return attachParents(run, shape.build(run.defaults ? withDefaults(run, values) : values));
}

/** Makes the unsaved record from the settled attributes, and attaches its parents. */
export function* construct(run: Run): Steps<object> {
  if (!run.layout.plan.initializeWith) return constructAtOnce(run);
  return attachParents(run, yield* initialize(run));
}
