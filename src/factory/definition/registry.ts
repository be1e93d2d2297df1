import { realmState } from '../../support/realm-state';
import type { Orm } from '../adapter';
import { describeSite, repeats, type CallSite } from '../errors/call-site';
import { DuplicateDefinitionError, row } from '../errors/errors';
import { clearCounters, keepCounters } from '../sequence/counters';
import type { Sequence } from '../sequence/sequence';
import type { Factory } from './factory';
import type { Layer } from './layer';

export const registry = realmState('registry', () => ({
  /** By full name, and by each alias. */
  factories: new Map<string, Factory>(),
  /** By model, and then by namespace. */
  derivedFactories: new Map<object | string, Map<string, Factory>>(),
  traits: new Map<string, { layer: Layer; site: CallSite }>(),
  sequences: new Map<string, { sequence: Sequence; site: CallSite }>(),
  inlineSequences: new Map<string, Sequence>(),
  defaults: [] as Layer[],
  /** Where each default and each modification was written. */
  layerSites: new WeakMap<Layer, CallSite>(),
  /** The custom ones, which only src/strategy reads. */
  strategies: new Map<string, object>(),
  /** The `models` option of each namespace. */
  namespaceModels: new Map<string, unknown>(),
  orms: [] as Orm[],
  derive: false,
  autoload: undefined as (() => void) | undefined,
  /** Counts the changes to any of these. */
  revision: 0,
}));

export function definitionsChanged(): void {
  registry.revision++;
}

/** A cache for what is worked out from the definitions: it is empty again when one changes. */
export function cacheOfDefinitions<Cache>(empty: () => Cache): () => Cache {
  let revision = -1;
  let cache: Cache;
  return () => {
    if (revision !== registry.revision) [revision, cache] = [registry.revision, empty()];
    return cache;
  };
}

/** Looks in the namespace and then at the root. A leading slash means the root alone. */
export function lookUp<Entry>(
  entries: ReadonlyMap<string, Entry>,
  name: string,
  namespace: string,
): Entry | undefined {
  if (name[0] === '/') return entries.get(name.slice(1));
  return (namespace === '' ? undefined : entries.get(`${namespace}/${name}`)) ?? entries.get(name);
}

/** Enters a definition under all of its names, or under none. */
export function register<Entry extends { site?: CallSite }>(
  entries: Map<string, Entry>,
  what: string,
  names: readonly string[],
  entry: Entry,
): void {
  for (const name of names) {
    const first = entries.get(name);
    if (!first || first === entry || repeats(entry.site, first.site)) continue;
    const modify = what === 'factory' ? ', change the first with modifyFactory()' : '';
    throw new DuplicateDefinitionError(
      `There is already a ${what} "${name}". Rename one${modify}, or put one in a namespace().` +
        row('first', describeSite(first.site)) +
        row('second', describeSite(entry.site)),
    );
  }
  for (const name of names) entries.set(name, entry);
  definitionsChanged();
}

/** Has `load` called once, just before the first lookup. */
export function setAutoload(load: () => void): void {
  registry.autoload = load;
}

export function loadDefinitions(): void {
  const load = registry.autoload;
  if (!load) return;
  registry.autoload = undefined;
  try {
    load();
  } catch (error) {
    // Otherwise every later test would blame a factory that is merely not loaded.
    registry.autoload = () => {
      throw error;
    };
    throw error;
  }
}

export function clearDefinitions(): void {
  const { factories, traits, sequences, inlineSequences, strategies, namespaceModels } = registry;
  for (const entries of [factories, traits, sequences, inlineSequences, strategies])
    entries.clear();
  namespaceModels.clear();
  registry.defaults = [];
  clearCounters();
  definitionsChanged();
}

export function configureFactories(settings: {
  derive?: boolean;
  sequences?: 'rewind' | 'keep';
}): void {
  registry.derive = settings.derive ?? false;
  keepCounters(settings.sequences === 'keep');
  definitionsChanged();
}

/** Adds an ORM, in place of any earlier copy of the same adapter. */
export function useOrm(orm: Orm): void {
  registry.orms = [...registry.orms.filter(({ name }) => name !== orm.name), orm];
}
