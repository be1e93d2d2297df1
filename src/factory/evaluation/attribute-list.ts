import { didYouMean } from '../../support/suggest';
import type { Derivation, ModelAssociation, Values } from '../adapter';
import type { CompiledFactory, Declaration } from '../definition/compile';
import { holdsAssociation } from '../definition/declared-association';
import { describeSite } from '../errors/call-site';
import { namesRow, row, UnknownAttributeError } from '../errors/errors';
import { branch, type Tree } from '../name-tree';
import { isAsyncFunction } from '../values';

/** One attribute of an evaluation. */
export interface Attribute extends Declaration {
  name: string;
  /** Its place among the evaluation's values. */
  index: number;
  /** Whether the value is the caller's, and so in the evaluation's overrides rather than in `value`. */
  given: boolean;
  association: ModelAssociation | undefined;
  /** Whether it holds other factories' records, as far as is known before it is evaluated. */
  associated: boolean;
}

/** A compiled factory with the keys of a call's overrides: all that is known before any value is. */
export interface AttributeList {
  compiled: CompiledFactory;
  byName: Map<string, Attribute>;
  /** What an evaluation's values start as. */
  unsetValues: readonly unknown[];
  /** What is evaluated before the record is made: associations, then the rest. */
  order: Attribute[];
  /** What the record is made from, in order of declaration. */
  assigned: Attribute[];
  /** Belongs-to associations. */
  parents: Attribute[];
  /** Associations that need the record, and so come after it. */
  children: Attribute[];
  /** Whether no attribute is known to hold other factories' records, or waits to be adjusted. */
  alone: boolean;
  derivation: Derivation | undefined;
  /** The prototype of the `attributes` argument, made at first need. */
  context?: object;
}

export const DERIVED_RANK = -1;
export const UNSET = Symbol('unset');

type Entry = Declaration & { given?: boolean };

export function unknownAttribute(
  compiled: CompiledFactory,
  name: string,
  { given, owner }: Entry,
): Error {
  const { factory, adapter, declarations } = compiled;
  const transients = [...declarations].filter(([, { transient }]) => transient);
  const known = [...(adapter.keys ?? []), ...transients.map(([key]) => key)];
  const who = given ? `Factory "${factory.name}" was given` : `${owner} sets`;
  const fix = didYouMean(name, known) || ' Remove it, or declare it under `transient`.';
  return new UnknownAttributeError(
    `${who} "${name}", which is no column, setter or association of ${adapter.name} and no ` +
      `transient.${fix}${row('defined', describeSite(factory.site))}${namesRow('known', known)}`,
  );
}

/** Of all that would set one foreign key, only what the highest layer says is kept. */
function dropOutranked(
  entries: Map<string, Entry>,
  associations: ReadonlyMap<string, ModelAssociation>,
): void {
  const rankOf = (name: string): number => {
    const entry = entries.get(name);
    return entry && !entry.transient ? entry.rank : -Infinity;
  };
  const parents = [...associations.values()].filter(({ kind }) => kind === 'parent');
  const outranked = parents.flatMap(({ name, foreignKey, scope }) => {
    const rivals = parents.filter((association) => association.foreignKey === foreignKey);
    const keys = [foreignKey, ...rivals.map((association) => association.name)];
    const top = Math.max(...keys.map(rankOf));
    if (rankOf(name) === top) keys.push(...Object.keys(scope));
    return keys.filter((key) => rankOf(key) < top && !entries.get(key)?.transient);
  });
  for (const name of outranked) entries.delete(name);
}

function addDerived(
  entries: Map<string, Entry>,
  { adapter, factory }: CompiledFactory,
): Derivation {
  const provided = new Set([...entries].filter(([, e]) => !e.transient).map(([name]) => name));
  for (const { name, kind, foreignKey, scope } of adapter.associations.values()) {
    if (kind !== 'parent' || !provided.has(name)) continue;
    for (const column of [foreignKey, ...Object.keys(scope)]) provided.add(column);
  }
  const { namespace, name } = factory;
  const base = { rank: DERIVED_RANK, namespace, owner: `Factory "${name}"`, transient: false };
  // They go first, so that what a written attribute's setter stores is not overwritten.
  const written = new Map(entries);
  entries.clear();
  const derivation = adapter.derive(provided);
  for (const [key, value] of Object.entries(derivation.attributes)) {
    if (written.has(key)) continue;
    entries.set(key, { ...base, value, template: undefined });
  }
  for (const [key, entry] of written) entries.set(key, entry);
  return derivation;
}

function compile(compiled: CompiledFactory, keys: readonly string[]): AttributeList {
  const { adapter } = compiled;
  const entries = new Map<string, Entry>(compiled.declarations);
  for (const name of keys) {
    const { transient = false, template } = entries.get(name) ?? {};
    const source = { value: undefined, namespace: '', owner: '' };
    entries.set(name, { ...source, rank: Infinity, given: true, transient, template });
  }
  for (const [name, entry] of entries) {
    // What `initializeWith` reads need not be the model's; the rest is checked when it is assigned.
    const mayBeRead = compiled.initializeWith && compiled.declarations.has(name);
    if (!adapter.keys || adapter.keys.has(name) || entry.transient || mayBeRead) continue;
    throw unknownAttribute(compiled, name, entry);
  }
  const derivation = compiled.derive ? addDerived(entries, compiled) : undefined;
  dropOutranked(entries, adapter.associations);

  const all = [...entries].map(([name, entry], index): Attribute => {
    const { value, rank, namespace, owner, transient, template, given = false } = entry;
    const association = transient ? undefined : adapter.associations.get(name);
    const associated = Boolean(association ?? template) || holdsAssociation(value);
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
      association,
      associated,
    };
  });
  const children = all.filter(({ association }) => association && association.kind !== 'parent');
  const early = all.filter((attribute) => !children.includes(attribute));
  // A transient waits until it is read, unless that would be too late to await it.
  const needed = early.filter(
    (attribute) => !attribute.transient || attribute.given || isAsyncFunction(attribute.value),
  );
  return {
    compiled,
    byName: new Map(all.map((attribute) => [attribute.name, attribute])),
    unsetValues: all.map(() => UNSET),
    order: [...early.filter((s) => s.associated), ...needed.filter((s) => !s.associated)],
    assigned: early.filter(({ transient }) => !transient),
    parents: early.filter(({ association }) => association),
    children,
    derivation,
    alone:
      !all.some(({ associated }) => associated) && !derivation?.adjust && !derivation?.sharedKeys,
  };
}

export function attributeListOf(
  compiled: CompiledFactory,
  overrides: Values | undefined,
): AttributeList {
  let tree = compiled.attributeLists as Tree<AttributeList>;
  if (!overrides) return (tree.leaf ??= compile(compiled, []));
  const keys = Object.keys(overrides);
  for (const key of keys) if (overrides[key] !== undefined) tree = branch(tree, key);
  return (tree.leaf ??= compile(
    compiled,
    keys.filter((key) => overrides[key] !== undefined),
  ));
}
