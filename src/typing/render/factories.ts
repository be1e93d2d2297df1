import { qualify } from '../../factory/definition/factory';
import { factoryNameOf, findFactory, inheritanceOf } from '../../factory/definition/find-factory';
import { adapterOf, findModel, longerNames } from '../../factory/definition/find-model';
import type { Model } from '../../factory/adapter';
import { modelOf } from '../../factory/definition/inheritance';
import type { Layer } from '../../factory/definition/layer';
import type { FactoryInfo } from '../../factory/definition/list-factories';
import { registry } from '../../factory/definition/registry';
import { enumTraits, type ListedModel, type ListedModels } from './models';
import { attachedMembers } from './parents';
import { objectOf, quoted, unionOf, type Member } from './syntax';
import { unlessBroken } from './unless-broken';

function layersOf(name: string): Layer[] {
  const members = unlessBroken(() => inheritanceOf(findFactory(`/${name}`, '')).members) ?? [];
  return members.flatMap(({ layers, traits }) => [...layers, ...traits.values()]);
}

/** The type of a transient's defaults where they are all of one simple kind. */
function transientType(layers: readonly Layer[], key: string): string {
  const defaults = layers.flatMap(({ transient }) => transient.filter(([name]) => name === key));
  const [kind, ...others] = new Set(defaults.map(([, value]) => typeof value));
  return others.length === 0 && ['number', 'boolean', 'string'].includes(kind) ? kind : 'unknown';
}

/** The entries of a written factory and of its aliases. */
export function writtenEntries(
  factory: FactoryInfo,
  models: ListedModels,
  handle: string | undefined,
): Member[] {
  const model = models.entryOf(factory.model);
  const listedElsewhere = new Set([
    ...registry.traits.keys(),
    ...(model === undefined ? [] : enumTraits(adapterOf(model.model))),
  ]);
  const layers = [...registry.defaults, ...layersOf(factory.name)];
  const traits = factory.traits.filter((name) => !listedElsewhere.has(name));
  const entry = objectOf([
    ['model', model && quoted(model.name)],
    ['handle', handle],
    ['traits', unionOf(traits)],
    ['attributes', unionOf(factory.attributes)],
    ['transients', objectOf(factory.transients.map((key) => [key, transientType(layers, key)]))],
    ...(unlessBroken(() => attachedMembers(findFactory(factory.handle, ''), model, traits)) ?? []),
  ]);
  return [
    [factory.name, entry ?? '{}'],
    ...factory.aliases.map((alias): Member => [alias, `Factories[${quoted(factory.name)}]`]),
  ];
}

/** Case and underscores do not matter at run time. These are the spellings that people use. */
function spellingsOf(modelName: string): string[] {
  const camel = factoryNameOf(modelName).replace(/(?<=[^_])_+(.)/g, (_, next) =>
    next.toUpperCase(),
  );
  const snake = camel.replace(/[A-Z]+/g, (capitals) => `_${capitals.toLowerCase()}`);
  return [...new Set([factoryNameOf(modelName), modelName, camel, snake])];
}

function entryOf(name: string, models: ListedModels): string | undefined {
  const factory = findFactory(name, '');
  if (factory.site) return `Factories[${quoted(factory.name)}]`;
  const model = models.entryOf(modelOf(inheritanceOf(factory)));
  const parents = unlessBroken(() => attachedMembers(factory, model, [])) ?? [];
  return model && objectOf([['model', quoted(model.name)], ...parents]);
}

const longerNamesOf = (model: Model): string[] => unlessBroken(() => longerNames(model.name)) ?? [];

/** The entry of a model's derived factory, where another ORM's model has taken its name away. */
export const longerNameOf = (model: Model): string | undefined =>
  longerNamesOf(model).find((name) => unlessBroken(() => findModel(name, '')) === model);

/** The names by which a model reaches its namesake, or a derived factory. */
export function modelNameEntries({ model, row }: ListedModel, models: ListedModels): Member[] {
  const inNamespaces = [...registry.namespaceModels.keys()].map((namespace) =>
    qualify(namespace, factoryNameOf(model.name)),
  );
  const names = [...spellingsOf(model.name), ...(row?.aliases ?? []), ...longerNamesOf(model)];
  return [...names, ...inNamespaces].map((name) => [
    name,
    unlessBroken(() => entryOf(name, models)),
  ]);
}
