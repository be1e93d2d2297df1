import { moduleGeneration } from '../../support/module-generation';
import type { Model, Shape } from '../adapter';
import { PlainShape } from '../plain-adapter';
import { registry } from './registry';
import { looseName } from '../values';

const plainShapes = new WeakMap<Model, Shape>();

export function isOrmModel(model: Model): boolean {
  return registry.adapters.some((adapter) => adapter.recognises(model));
}

export function shapeOf(model: Model): Shape {
  let shape = plainShapes.get(model);
  if (shape) return shape;
  for (const adapter of registry.adapters) {
    shape = adapter.shapeOf(model);
    if (shape) return shape;
  }
  plainShapes.set(model, (shape = new PlainShape(model)));
  return shape;
}

export function shapeOfRecord(record: object): Shape {
  return shapeOf((Object.getPrototypeOf(record)?.constructor ?? Object) as Model);
}

/** The models that a namespace was given: an object or array of them, or what holds them. */
function modelsOfNamespace(namespace: string): [string, Model][] {
  const option = registry.namespaceModels.get(namespace);
  const source = (typeof option === 'function' ? option() : option) as { models?: object };
  return Object.entries(source?.models ?? source ?? {}).filter(
    (entry): entry is [string, Model] => typeof entry[1] === 'function',
  );
}

/** Resolved at each use, since applications make their models anew, and after the factories. */
export function findModel(name: string, namespace: string, preferred?: Model): Model | undefined {
  if (namespace !== '' && registry.namespaceModels.has(namespace)) {
    const wanted = looseName(name);
    const own = modelsOfNamespace(namespace).find(
      ([key, model]) => looseName(key) === wanted || looseName(model.name) === wanted,
    );
    if (own) return own[1];
  }
  for (const adapter of registry.adapters) {
    const model = adapter.findModel(name);
    // Of two models with one name, the caller may know which is meant.
    if (model)
      return preferred && preferred !== model && preferred.name === model.name ? preferred : model;
  }
  return undefined;
}

/** A class that a definition holds, unless the application has loaded its models again since. */
export function currentModel(model: Model, preferred?: Model): Model {
  if (moduleGeneration() === 0) return model;
  const adapter = registry.adapters.find((each) => each.recognises(model));
  return adapter?.successorOf?.(model, preferred) ?? model;
}

export function modelNames(): string[] {
  return registry.adapters.flatMap((adapter) => adapter.modelNames());
}

/** A sentence on why no model can be found at all, or `''` when there are some. */
export function whyNoModels(): string {
  if (modelNames().length > 0) return '';
  return registry.adapters.map((adapter) => ` ${adapter.whyNoModels()}`).join('');
}
