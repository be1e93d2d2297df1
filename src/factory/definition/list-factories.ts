import type { Model } from '../adapter';
import { locationOf, type Location } from '../errors/call-site';
import { compileFactory } from './compile';
import type { Factory, FactoryHandle } from './factory';
import { inheritanceOf, writtenFactories } from './find-factory';
import { adapterOf } from './find-model';
import { modelOf } from './inheritance';
import { loadDefinitions, registry } from './registry';
import { usableTraits } from './traits';

export interface FactoryInfo {
  name: string;
  handle: FactoryHandle;
  aliases: string[];
  /** The parent's full name. */
  parent: string | undefined;
  readonly location: Location;
  /** `undefined` when it cannot be found; an evaluation says why. */
  model: Model | undefined;
  /** Its own and inherited traits. */
  writtenTraits: string[];
  /** Those written in this very factory. */
  ownTraits: string[];
  /** All that it can be given, those of enum values and global ones included. */
  traits: string[];
  /** What it sets with no trait given. */
  attributes: string[];
  /** Those of its body, its ancestors and its traits. */
  transients: string[];
}

/** A broken factory is listed with what can be known of it. */
function unlessBroken<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function describeFactory(factory: Factory): FactoryInfo {
  const members = unlessBroken(() => inheritanceOf(factory).members) ?? [factory];
  const model = unlessBroken(() => modelOf(inheritanceOf(factory)));
  const adapter = model && unlessBroken(() => adapterOf(model));
  const compiled = unlessBroken(() => compileFactory(factory, [], factory.namespace));
  const layers = members.flatMap(({ layers, traits }) => [...layers, ...traits.values()]);
  const declared = [...(compiled?.declarations ?? [])];
  const attributes = compiled
    ? declared.filter(([, { transient }]) => !transient)
    : members.flatMap(({ layers }) => layers.flatMap((layer) => layer.attributes));
  const transients = [
    ...declared.filter(([, { transient }]) => transient),
    ...layers.flatMap((layer) => layer.transient),
  ];
  const names = (entries: [string, unknown][]): string[] => [...new Map(entries).keys()];
  return {
    name: factory.name,
    handle: factory.handle,
    aliases: [...factory.aliases],
    parent: members.at(-2)?.name,
    get location() {
      return locationOf(factory.site) ?? { file: '', line: 0 };
    },
    model,
    writtenTraits: names(members.flatMap(({ traits }) => [...traits])),
    ownTraits: [...factory.traits.keys()],
    traits: usableTraits(members, adapter),
    attributes: names(attributes),
    transients: names(transients),
  };
}

/** The written factories, in order of definition. */
export function listFactories(): FactoryInfo[] {
  loadDefinitions();
  return writtenFactories().map(describeFactory);
}

/** Every name that `generate` takes: global sequences, their aliases, and paths like `user.email`. */
export function listSequences(): string[] {
  loadDefinitions();
  return [...registry.sequences.keys(), ...registry.inlineSequences.keys()];
}

export function listGlobalTraits(): string[] {
  loadDefinitions();
  return [...registry.traits.keys()];
}
