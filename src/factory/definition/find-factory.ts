import { didYouMean } from '../../support/suggest';
import type { Model, ModelAdapter } from '../adapter';
import { kindOf } from '../brands';
import { ArgumentError, namesRow, UnknownFactoryError } from '../errors/errors';
import { describe, looseName, remember } from '../values';
import { blankFactory, type Factory, type FactoryHandle } from './factory';
import {
  adapterOf,
  findModel,
  isOrmModel,
  modelFor,
  modelNames,
  nameOfSubject,
  whyNoModels,
} from './find-model';
import { modelOf, traceInheritance, type Inheritance } from './inheritance';
import { unmocked } from './mocked-models';
import { cacheOfDefinitions, loadDefinitions, lookUp, registry } from './registry';

/** `BlogPost` gives `blogPost`, and `APIKey` gives `apiKey`. */
export function factoryNameOf(modelName: string): string {
  return modelName.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (head) => head.toLowerCase());
}

export function writtenFactories(): Factory[] {
  return [...new Set(registry.factories.values())];
}

export function inheritanceOf(factory: Factory): Inheritance {
  return traceInheritance(factory, findFactory);
}

function derivedFactory(model: Model, namespace: string): Factory {
  // A class is held by its name, since applications define theirs anew.
  const held = typeof model === 'function' ? model.name : model;
  const byNamespace = remember(registry.derivedFactories, held, () => new Map());
  return remember(byNamespace, namespace, () => ({
    ...blankFactory(namespace, factoryNameOf(model.name)),
    model: held,
    derive: true,
  }));
}

/** Whether the factory makes records of this model. A broken factory makes none. */
export function makes(factory: Factory, adapter: ModelAdapter): boolean {
  try {
    return adapter.includes(modelOf(inheritanceOf(factory), adapter.model));
  } catch {
    return false;
  }
}

function namesake(name: string, namespace: string): Factory[] {
  const wanted = looseName(name);
  const named = writtenFactories().filter(({ shortName }) => looseName(shortName) === wanted);
  return [namespace, ''].flatMap((within) => named.filter((each) => each.namespace === within));
}

function chooseFactory(adapter: ModelAdapter, namespace: string): Factory {
  const named = namesake(adapter.name, namespace).find((factory) => makes(factory, adapter));
  if (named) return named;
  const roots = writtenFactories().filter((each) => !each.parent && makes(each, adapter));
  const near = roots.filter((each) => each.namespace === namespace || each.namespace === '');
  const candidates = near.length > 0 ? near : roots;
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) {
    throw new UnknownFactoryError(
      `Several factories make ${adapter.name}. Name the one you mean, or give the usual one the ` +
        `name "${factoryNameOf(adapter.name)}".` +
        namesRow(
          'choices',
          candidates.map(({ name }) => name),
        ),
    );
  }
  if (isOrmModel(adapter.model)) return derivedFactory(adapter.model, '');
  throw new UnknownFactoryError(
    `The class ${adapter.name} has no factory. Define one: defineFactory(${adapter.name}, { attributes }).`,
  );
}

const chosenFactories = cacheOfDefinitions(() => new WeakMap<ModelAdapter, Map<string, Factory>>());

/** The written factory of a model, else a derived one. */
export function factoryOfModel(model: Model, namespace: string): Factory {
  const adapter = adapterOf(model);
  const factoriesOfModels = chosenFactories();
  let chosen = factoriesOfModels.get(adapter);
  if (!chosen) factoriesOfModels.set(adapter, (chosen = new Map()));
  let factory = chosen.get(namespace);
  if (!factory) chosen.set(namespace, (factory = chooseFactory(adapter, namespace)));
  return factory;
}

function unknownFactory(name: string, known: string[], fix: string): Error {
  const elsewhere = known.find((each) => each.endsWith(`/${name}`));
  const suggestion = elsewhere ? ` Did you mean "${elsewhere}"?` : didYouMean(name, known);
  return new UnknownFactoryError(
    `There is no factory "${name}".${suggestion || fix}${namesRow('known', known)}`,
  );
}

function factoryOfModelName(path: string, namespace: string): Factory {
  const slash = path.lastIndexOf('/');
  const within = slash < 0 ? namespace : path.slice(0, slash).replace(/^\//, '');
  const name = path.slice(slash + 1);
  const reachable = slash <= 0 || registry.namespaceModels.has(within);
  const model = reachable ? findModel(name, within) : undefined;
  if (model) {
    const written = namesake(name, within).find((factory) => makes(factory, adapterOf(model)));
    return written ?? derivedFactory(model, within);
  }
  const known = [...registry.factories.keys(), ...modelNames().map(factoryNameOf)];
  const fix =
    ' No model has that name either. Define it with defineFactory(), in a file that the ' +
    '`factories` globs of factory-jest.config match.';
  throw unknownFactory(path, known, whyNoModels() || fix);
}

/** The factory that a name, a handle or a model stands for. */
export function findFactory(subject: unknown, namespace: string): Factory {
  loadDefinitions();
  if (typeof subject === 'string') {
    return lookUp(registry.factories, subject, namespace) ?? factoryOfModelName(subject, namespace);
  }
  if (kindOf(subject) === 'factory') return findFactory(`/${(subject as FactoryHandle).name}`, '');
  if (typeof subject === 'function' && subject.prototype) {
    const model = unmocked(subject as Model);
    return model
      ? factoryOfModel(model, namespace)
      : findFactory(factoryNameOf(subject.name), namespace);
  }
  if (typeof subject === 'object' && nameOfSubject(subject) !== undefined) {
    return factoryOfModel(modelFor(subject!), namespace);
  }
  throw new ArgumentError(
    `Expected a factory's name, its handle or a model, but got ${describe(subject)}.`,
  );
}

export function findWrittenFactory(subject: unknown, namespace: string): Factory {
  const factory = findFactory(subject, namespace);
  if (factory.site) return factory;
  const fix = ' Define it with defineFactory() before it is modified.';
  throw unknownFactory(factory.name, [...registry.factories.keys()], fix);
}
