import { didYouMean } from '../../support/suggest';
import type { Link, Values } from '../adapter';
import type { Declaration, Plan } from '../definition/compile';
import { holdsAssociation } from '../definition/declared-association';
import { describeSite } from '../errors/call-site';
import { namesRow, row, UnknownAttributeError } from '../errors/errors';
import { branch, type Tree } from '../name-tree';
import { counterAt } from '../sequence/counters';
import { isSequence } from '../sequence/sequence';
import { isAsyncFunction } from '../values';

/** One attribute of a run. */
export interface Slot extends Declaration {
  name: string;
  /** Its place among the run's values. */
  index: number;
  /** Whether the value is the caller's, and so in the run's overrides rather than in `value`. */
  given: boolean;
  link: Link | undefined;
  /** Whether it holds other factories' records, as far as is known before it is evaluated. */
  associated: boolean;
}

/** A plan with the keys of a call's overrides: all that is known before any value is. */
export interface Layout {
  plan: Plan;
  slots: Map<string, Slot>;
  /** What is evaluated before the record is made: associations, then the rest. */
  order: Slot[];
  /** What the record is made from, in order of declaration. */
  assigned: Slot[];
  /** Belongs-to associations. */
  parents: Slot[];
  /** Associations that need the record, and so come after it. */
  children: Slot[];
  /** Whether no slot is known to hold other factories' records. */
  alone: boolean;
  /** The prototype of the `attributes` argument, made at first need. */
  context?: object;
}

export const DERIVED_RANK = -1;

type Entry = Declaration & { given?: boolean };

export function unknownAttribute(plan: Plan, name: string, { given, owner }: Entry): Error {
  const { factory, shape, declarations } = plan;
  const transients = [...declarations].filter(([, { transient }]) => transient);
  const known = [...(shape.keys ?? []), ...transients.map(([key]) => key)];
  const who = given ? `Factory "${factory.name}" was given` : `${owner} sets`;
  const fix = didYouMean(name, known) || ' Remove it, or declare it under `transient`.';
  return new UnknownAttributeError(
    `${who} "${name}", which is no column, setter or association of ${shape.name} and no ` +
      `transient.${fix}${row('defined', describeSite(factory.site))}${namesRow('known', known)}`,
  );
}

/** Of all that would set one foreign key, only what the highest layer says is kept. */
function dropOutranked(entries: Map<string, Entry>, links: ReadonlyMap<string, Link>): void {
  const rankOf = (name: string): number => {
    const entry = entries.get(name);
    return entry && !entry.transient ? entry.rank : -Infinity;
  };
  const parents = [...links.values()].filter(({ kind }) => kind === 'parent');
  const outranked = parents.flatMap(({ name, foreignKey, scope }) => {
    const rivals = parents.filter((link) => link.foreignKey === foreignKey);
    const keys = [foreignKey, ...rivals.map((link) => link.name)];
    const top = Math.max(...keys.map(rankOf));
    if (rankOf(name) === top) keys.push(...Object.keys(scope));
    return keys.filter((key) => rankOf(key) < top && !entries.get(key)?.transient);
  });
  for (const name of outranked) entries.delete(name);
}

function addDerived(entries: Map<string, Entry>, { shape, factory }: Plan): void {
  const provided = new Set([...entries].filter(([, e]) => !e.transient).map(([name]) => name));
  for (const { name, kind, foreignKey, scope } of shape.links.values()) {
    if (kind !== 'parent' || !provided.has(name)) continue;
    for (const column of [foreignKey, ...Object.keys(scope)]) provided.add(column);
  }
  const { namespace, name } = factory;
  const base = { rank: DERIVED_RANK, namespace, owner: `Factory "${name}"`, transient: false };
  // They go first, so that what a written attribute's setter stores is not overwritten.
  const written = new Map(entries);
  entries.clear();
  for (const [key, value] of Object.entries(shape.derive(provided))) {
    if (written.has(key)) continue;
    // One counter for the column, whichever factory fills it and however often the model is made.
    if (isSequence(value)) value.counter = counterAt(`(derived) ${shape.name}.${key}`);
    entries.set(key, { ...base, value, template: undefined });
  }
  for (const [key, entry] of written) entries.set(key, entry);
}

function compile(plan: Plan, keys: readonly string[]): Layout {
  const { shape } = plan;
  const entries = new Map<string, Entry>(plan.declarations);
  for (const name of keys) {
    const { transient = false, template } = entries.get(name) ?? {};
    const source = { value: undefined, namespace: '', owner: '' };
    entries.set(name, { ...source, rank: Infinity, given: true, transient, template });
  }
  for (const [name, entry] of entries) {
    // What `initializeWith` reads need not be the model's; the rest is checked when it is assigned.
    const mayBeRead = plan.initializeWith && plan.declarations.has(name);
    if (!shape.keys || shape.keys.has(name) || entry.transient || mayBeRead) continue;
    throw unknownAttribute(plan, name, entry);
  }
  if (plan.derive) addDerived(entries, plan);
  dropOutranked(entries, shape.links);

  const slots = [...entries].map(([name, entry], index): Slot => {
    const { value, rank, namespace, owner, transient, template, given = false } = entry;
    const link = transient ? undefined : shape.links.get(name);
    const associated = Boolean(link ?? template) || holdsAssociation(value);
    return {
      name,
      index,
      value,
      rank,
      namespace,
      owner,
      transient,
      template,
      given,
      link,
      associated,
    };
  });
  const children = slots.filter(({ link }) => link && link.kind !== 'parent');
  const early = slots.filter((slot) => !children.includes(slot));
  // A transient waits until it is read, unless that would be too late to await it.
  const needed = early.filter(
    (slot) => !slot.transient || slot.given || isAsyncFunction(slot.value),
  );
  return {
    plan,
    slots: new Map(slots.map((slot) => [slot.name, slot])),
    order: [...early.filter((s) => s.associated), ...needed.filter((s) => !s.associated)],
    assigned: early.filter(({ transient }) => !transient),
    parents: early.filter(({ link }) => link),
    children,
    alone: !slots.some(({ associated }) => associated),
  };
}

const cache = new WeakMap<Plan, Tree<Layout>>();

export function layoutOf(plan: Plan, overrides: Values | undefined): Layout {
  let tree = cache.get(plan);
  if (!tree) cache.set(plan, (tree = {}));
  if (!overrides) return (tree.leaf ??= compile(plan, []));
  const keys = Object.keys(overrides);
  for (const key of keys) if (overrides[key] !== undefined) tree = branch(tree, key);
  return (tree.leaf ??= compile(
    plan,
    keys.filter((key) => overrides[key] !== undefined),
  ));
}
