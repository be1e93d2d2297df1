import { suspectModuleMocks } from '../../support/module-mocks';
import { didYouMean } from '../../support/suggest';
import type { Model } from '../adapter';
import { describeSite } from '../errors/call-site';
import {
  CycleError,
  namesRow,
  row,
  UnknownFactoryError,
  UnknownModelError,
} from '../errors/errors';
import type { Factory } from './factory';
import { findModel, modelFor, modelNames, nameOfSubject, whyNoModels } from './find-model';
import { unmocked } from './mocked-models';
import { cacheOfDefinitions } from './registry';

/** A factory with its ancestors. */
export interface Inheritance {
  factory: Factory;
  /** From the root down to `factory`. */
  members: Factory[];
  /** The nearest that names a model. */
  modelled: Factory | undefined;
  /** The cache of `compileFactory`, by the model's adapter. */
  compiled: WeakMap<object, Map<string, object>>;
}

type FindFactory = (subject: unknown, namespace: string) => Factory;

function parentOf(factory: Factory, findFactory: FindFactory): Factory {
  // In a namespace, `user` may extend the root's `user`.
  const shadows = factory.parent === factory.shortName && factory.namespace !== '';
  try {
    return findFactory(factory.parent, shadows ? '' : factory.namespace);
  } catch (error) {
    if (!(error instanceof UnknownFactoryError)) throw error;
    throw new UnknownFactoryError(
      `The parent of factory "${factory.name}" is missing. ${error.message}` +
        row('defined', describeSite(factory.site)),
    );
  }
}

const tracing = new Set<Factory>();
const traced = cacheOfDefinitions(() => new Map<Factory, Inheritance>());

function trace(factory: Factory, findFactory: FindFactory): Factory[] {
  const members = [factory];
  while (members[0].parent !== undefined) {
    const parent = parentOf(members[0], findFactory);
    if (members.includes(parent)) throw parentCycle([parent, ...members].reverse());
    members.unshift(parent);
  }
  return members;
}

function parentCycle(path: Factory[]): Error {
  return new CycleError(
    `Factories inherit from each other: ${path.map(({ name }) => name).join(' > ')}. ` +
      `Remove one \`parent\`.${row('defined', describeSite(path[0].site))}`,
  );
}

export function traceInheritance(factory: Factory, findFactory: FindFactory): Inheritance {
  let inheritance = traced().get(factory);
  if (inheritance) return inheritance;
  // A parent given by a model's name is looked for among the factories, this one included.
  if (tracing.has(factory)) throw parentCycle([factory, factory]);
  tracing.add(factory);
  try {
    const members = trace(factory, findFactory);
    const modelled = members.findLast(({ model }) => model !== undefined);
    inheritance = { factory, members, modelled, compiled: new WeakMap() };
  } finally {
    tracing.delete(factory);
  }
  traced().set(factory, inheritance);
  return inheritance;
}

function namedModel({ members, modelled }: Inheritance, preferred?: Model): Model | undefined {
  if (modelled) {
    const { model, namespace } = modelled;
    if (typeof model === 'string') return findModel(model, namespace, preferred);
    return modelFor(model!, preferred);
  }
  for (const { shortName, namespace } of members) {
    const model = findModel(shortName, namespace, preferred);
    if (model) return model;
  }
  return undefined;
}

export function modelOf(inheritance: Inheritance, preferred?: Model): Model | undefined {
  return unmocked(namedModel(inheritance, preferred));
}

export function unknownModel({ factory, members, modelled }: Inheritance): Error {
  const named = modelled?.model ?? members[0].shortName;
  const name = typeof named === 'string' ? named : nameOfSubject(named)!;
  const known = modelNames();
  return new UnknownModelError(
    `Factory "${factory.name}" has no model: none is named "${name}".` +
      (whyNoModels() || didYouMean(name, known) || suspectModuleMocks()) +
      ' Its `model` may be a model, any class, or Object for plain data.' +
      row('defined', describeSite(factory.site)) +
      namesRow('models', known),
  );
}
