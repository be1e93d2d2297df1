import { listFactories, listSequences, type FactoryInfo } from '../factory/listing';
import { factoryOfModel } from '../factory/lookup';
import { registry } from '../factory/registry';
import type { AnyModel } from '../sequelize/internals';
import { exportPath, indexExports, type Export, type LoadedModule } from './render/export-index';
import { modelNameEntries, unlessBroken, writtenEntries } from './render/factories';
import { ListedModels } from './render/models';
import { interfaceOf, objectOf, quoted, unionOf, type Member } from './render/syntax';

const HEADER = [
  '// Written by factory-jest before each run, and by `npx factory-jest types`. Do not edit.',
  '/* eslint-disable */',
  // A file or an export that has gone since then loses its types, and breaks nothing.
  '// @ts-nocheck',
  'import "factory-jest/globals";',
];

const FIXTURES = Symbol.for('factory-jest.fixtures');

class Declarations {
  private readonly factories = listFactories();
  private readonly models = new ListedModels();
  private readonly exports: Map<unknown, Export>;

  constructor(
    private readonly file: string,
    modules: readonly LoadedModule[],
  ) {
    this.exports = indexExports(modules);
  }

  interfaces(): string[] {
    return [
      ...interfaceOf('Factories', this.factoryEntries()),
      ...interfaceOf('Models', this.modelEntries()),
      ...interfaceOf('Traits', traitEntries()),
      ...interfaceOf('Sequences', sequenceEntries(this.factories)),
      ...interfaceOf('Namespaces', namespaceEntries()),
      ...interfaceOf('Fixtures', this.fixtureEntries()),
    ];
  }

  private pathOf(value: unknown): string | undefined {
    return exportPath(this.file, this.exports.get(value));
  }

  private factoryEntries(): Member[] {
    const { models } = this;
    return [
      ...this.factories.flatMap((each) => writtenEntries(each, models, this.pathOf(each.handle))),
      ...models.all().flatMap(([model]) => modelNameEntries(model.name, models)),
    ];
  }

  private modelEntries(): Member[] {
    const makers = new Map<string | undefined, string[]>();
    for (const { name, model } of this.factories) {
      const key = this.models.nameOf(model);
      makers.set(key, [...(makers.get(key) ?? []), name]);
    }
    return this.models
      .all()
      .map(([model, name]) => [name, this.modelEntry(model, makers.get(name))]);
  }

  private modelEntry(model: AnyModel, makers: string[] = []): string | undefined {
    const usual = unlessBroken(() => factoryOfModel(model, ''));
    const isJavaScript = /\.[cm]?jsx?$/.test(this.exports.get(model)?.file ?? '');
    return objectOf([
      ['exported', this.pathOf(model)],
      ['javascript', isJavaScript ? 'true' : undefined],
      ...this.models.describe(model),
      ['factory', usual?.site && quoted(usual.name)],
      ['factories', unionOf(makers)],
    ]);
  }

  private fixtureEntries(): Member[] {
    return [...this.exports]
      .filter(([value]) => Object.hasOwn(value as object, FIXTURES))
      .flatMap(([makers, { file, keys }]) =>
        Object.keys(makers as object).map((name): Member => [
          name,
          exportPath(this.file, { file, keys: [...keys, name] }),
        ]),
      );
  }
}

function traitEntries(): Member[] {
  return [...registry.traits].map(([name, { layer }]) => [
    name,
    unionOf(layer.transient.map(([key]) => key)) ?? 'never',
  ]);
}

/** A factory's own sequence also goes by the factory's aliases. */
function sequenceEntries(factories: readonly FactoryInfo[]): Member[] {
  const byName = new Map(factories.map((factory) => [factory.name, factory]));
  return listSequences().flatMap((path): Member[] => {
    const [owner, ...rest] = path.split('.');
    const factory = byName.get(owner);
    if (!factory || registry.sequences.has(path)) return [[path, 'true']];
    const type = rest.length === 1 ? `[${quoted(owner)}, ${quoted(rest[0])}]` : 'true';
    return [owner, ...factory.aliases].map((name) => [[name, ...rest].join('.'), type]);
  });
}

function namespaceEntries(): Member[] {
  const names = [...registry.factories.keys(), ...registry.traits.keys(), ...listSequences()];
  const inNames = names.flatMap((name) => /^(.+)\//.exec(name)?.[1] ?? []);
  return [...inNames, ...registry.namespaceModels.keys()].map((name) => [name, 'true']);
}

/**
 * The text of the declarations for the definitions that are loaded. `file` is where it will be
 * written, and `modules` are those in which to look for handles, models and fixtures.
 */
export function renderDeclarations(project: {
  file: string;
  modules: readonly LoadedModule[];
}): string {
  const interfaces = new Declarations(project.file, project.modules).interfaces();
  const body = ['  namespace FactoryJest {', ...interfaces.map((line) => `    ${line}`), '  }'];
  return [...HEADER, '', 'declare global {', ...body, '}', ''].join('\n');
}
