import { hasModuleMocks } from '../../support/module-mocks';
import type { Values } from '../adapter';
import { kindOf } from '../brands';
import { captureSite, repeats } from '../errors/call-site';
import { checkName, DefinitionError } from '../errors/errors';
import { bindSequences } from '../sequence/named-sequences';
import { describe } from '../values';
import { blankFactory, FactoryHandle, qualify, type Factory } from './factory';
import { factoryNameOf, findWrittenFactory } from './find-factory';
import { nameOfSubject } from './find-model';
import {
  layerKeys,
  parseEntries,
  parseFlag,
  parseLayer,
  parseNames,
  parseTrait,
  type Layer,
} from './layer';
import { noteIfMocked, noteMocked } from './mocked-models';
import { definitionsChanged, register, registry } from './registry';

const definitionKeys = [
  ...layerKeys,
  'model',
  'parent',
  'aliases',
  'traits',
  'derive',
  'onePerGraph',
];

function bindLayer(path: string, { attributes, transient }: Layer): void {
  for (const [key, value] of [...transient, ...attributes]) bindSequences(`${path}.${key}`, value);
}

/** Adds a layer, in place of the one that the same line added before the modules were reset. */
function addLayer(layers: Layer[], layer: Layer): void {
  const site = captureSite();
  registry.layerSites.set(layer, site);
  const earlier = layers.findIndex((each) => repeats(site, registry.layerSites.get(each)));
  layers[earlier < 0 ? layers.length : earlier] = layer;
}

function lacksModel(definition: Values): boolean {
  const { model } = definition;
  return 'model' in definition && typeof model !== 'string' && nameOfSubject(model) === undefined;
}

function checkReferences(definition: Values, owner: string): void {
  const { model, parent } = definition;
  // A mock may have put anything in a model's place, and `attributesFor` can do without one.
  if (lacksModel(definition) && !hasModuleMocks()) {
    throw new DefinitionError(
      `${owner}: \`model\` must be a class, a table or a model's name, not ${describe(model)}. ` +
        'Check its import; for a model that does not exist yet, give the name.',
    );
  }
  if ('parent' in definition && typeof parent !== 'string' && kindOf(parent) !== 'factory') {
    throw new DefinitionError(
      `${owner}: \`parent\` must be a factory's name or handle, not ${describe(parent)}. ` +
        'If two files import each other, give the name.',
    );
  }
}

/** Checks the whole definition before any of it takes effect. */
function extend(factory: Factory, input: unknown, namespace: string): void {
  const owner = `Factory "${factory.name}"`;
  const body = parseLayer(input, owner, namespace, definitionKeys);
  const definition = input as Values;
  checkReferences(definition, owner);
  const derive = parseFlag(definition.derive, `${owner}: \`derive\``);
  const onePerGraph = parseFlag(definition.onePerGraph, `${owner}: \`onePerGraph\``);
  const traits = parseEntries(definition.traits, `${owner}: \`traits\``).map(([name, trait]) => {
    const layer = parseTrait(trait, `Trait "${name}" of factory "${factory.name}"`, namespace);
    return { name, layer };
  });
  const aliases = parseNames(definition.aliases, `${owner}: \`aliases\``).map((alias) =>
    qualify(namespace, alias),
  );
  register(registry.factories, 'factory', [factory.name, ...aliases], factory);

  factory.aliases.push(...aliases);
  if (factory.layers.length === 0) factory.layers.push(body);
  else addLayer(factory.layers, body);
  const model = lacksModel(definition) ? factory.shortName : definition.model;
  factory.model = (model as Factory['model']) ?? factory.model;
  factory.parent = definition.parent ?? factory.parent;
  factory.derive = derive ?? factory.derive;
  factory.onePerGraph = onePerGraph ?? factory.onePerGraph;
  noteIfMocked(factory.model);
  if (lacksModel(definition) && definition.model) noteMocked(factory.shortName);
  bindLayer(factory.name, body);
  for (const { name, layer } of traits) {
    factory.traits.set(name, layer);
    bindLayer(`${factory.name}.${name}`, layer);
  }
}

export function addFactory(
  namespace: string,
  subject: unknown,
  input: unknown = {},
): FactoryHandle {
  const modelName = nameOfSubject(subject);
  const model = modelName === undefined ? undefined : (subject as object);
  const name = modelName === undefined ? subject : factoryNameOf(modelName);
  checkName(name, 'factory');
  const factory = { ...blankFactory(namespace, name), model, site: captureSite() };
  extend(factory, input, namespace);
  return factory.handle;
}

export function changeFactory(namespace: string, subject: unknown, input: unknown): void {
  extend(findWrittenFactory(subject, namespace), input, namespace);
}

export function addTrait(namespace: string, shortName: unknown, input: unknown): void {
  checkName(shortName, 'trait');
  const name = qualify(namespace, shortName);
  const layer = parseTrait(input, `Trait "${name}"`, namespace);
  register(registry.traits, 'trait', [name], { layer, site: captureSite() });
  bindLayer(name, layer);
}

export function addDefaults(namespace: string, input: unknown): void {
  const layer = parseLayer(input, 'The layer given to defineDefaults()', namespace);
  addLayer(registry.defaults, layer);
  bindLayer(qualify(namespace, 'defaults'), layer);
  definitionsChanged();
}
