import { suspectModuleMocks } from '../../support/module-mocks';
import type { Covering, Model, ModelAdapter, Orm, Values } from '../adapter';
import { namesRow, UnknownFactoryError } from '../errors/errors';
import { PlainAdapter } from '../plain-adapter';
import { rowFacts } from '../rows';
import { looseName } from '../values';
import { registry } from './registry';

const plainAdapters = new WeakMap<Model, ModelAdapter>();

function ormOf(subject: object): Orm | undefined {
  return registry.orms.find((orm) => orm.nameOf(subject) !== undefined);
}

export function isOrmModel(subject: object): boolean {
  return ormOf(subject) !== undefined;
}

/** The name of the model that a value stands for, if it is a class or an ORM's subject. */
export function nameOfSubject(value: unknown): string | undefined {
  if (Object(value) !== value) return undefined;
  const subject = value as Model;
  return ormOf(subject)?.nameOf(subject) ?? (typeof value === 'function' ? value.name : undefined);
}

/** The model that a subject stands for now. Applications load their models again. */
export function modelFor(subject: object, preferred?: Model): Model {
  return ormOf(subject)?.modelFor(subject, preferred) ?? (subject as Model);
}

/** The model of a record: as a factory has noted it, or else as its class tells. */
export function modelOfRecord(record: object): Model {
  const noted = rowFacts.get(record)?.model;
  if (noted) return noted;
  const ownClass = (Object.getPrototypeOf(record)?.constructor ?? Object) as Model;
  return adapterOf(ownClass).model;
}

/** The first model for a table of a catalogue, in the ORMs' order of precedence. */
export function modelOfTable(table: object): Covering | undefined {
  for (const orm of registry.orms) {
    const covering = orm.covering?.(table);
    if (covering) return covering;
  }
  return undefined;
}

export function adapterOf(model: Model): ModelAdapter {
  let adapter = plainAdapters.get(model);
  if (adapter) return adapter;
  for (const orm of registry.orms) {
    adapter = orm.adapterOf(model);
    if (adapter) return adapter;
  }
  plainAdapters.set(model, (adapter = new PlainAdapter(model)));
  return adapter;
}

export function adapterOfRecord(record: object): ModelAdapter {
  return adapterOf(modelOfRecord(record));
}

/** Whether a value is a record of the model. Where models share a table, the row's type decides. */
export function isRecordOf(adapter: ModelAdapter, value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const model = rowFacts.get(value)?.model ?? value.constructor;
  if (adapter.includes(model)) return true;
  return (
    adapter.mayHold(model) &&
    Object.entries(adapter.subtype).every(([column, types]) =>
      [types].flat().includes(adapter.get(value, column)),
    )
  );
}

/** What makes a new row one of the subtype's. */
export function typeValuesOf({ subtype }: ModelAdapter): Values {
  return Object.fromEntries(
    Object.entries(subtype).map(([column, types]) => [column, [types].flat()[0]]),
  );
}

/** The models that a namespace was given: an object or array of them, or what holds them. */
function modelsOfNamespace(namespace: string): [string, Model][] {
  const option = registry.namespaceModels.get(namespace);
  const source = (typeof option === 'function' ? option() : option) as { models?: object };
  return Object.entries(source?.models ?? source ?? {})
    .filter(([, subject]) => nameOfSubject(subject) !== undefined)
    .map(([key, subject]) => [key, typeof subject === 'function' ? subject : modelFor(subject)]);
}

/** Where several ORMs have a model of this name, the name that each goes by. Otherwise none. */
export function longerNames(name: string): string[] {
  const equals = registry.orms.filter((orm) => orm.hasEquals);
  const having = equals.length > 1 ? equals.filter((orm) => orm.findModel(name)) : [];
  if (having.length < 2) return [];
  return having.map((orm) => orm.name + name[0].toUpperCase() + name.slice(1));
}

function checkUnshared(name: string): void {
  const longer = longerNames(name);
  if (longer.length === 0) return;
  throw new UnknownFactoryError(
    `"${name}" is a model of ${longer.length} ORMs. Use a longer name.${namesRow('choices', longer)}`,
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
  for (const orm of registry.orms) {
    const model = orm.findModel(name);
    if (!model) continue;
    // Of two models with one name, the caller may know which is meant.
    if (preferred?.name === model.name) return preferred;
    if (orm.hasEquals) checkUnshared(name);
    return model;
  }
  return undefined;
}

export function modelNames(): string[] {
  return registry.orms.flatMap((orm) => orm.modelNames());
}

/** A sentence on why no model can be found at all, or `''` when there are some. */
export function whyNoModels(): string {
  if (modelNames().length > 0) return '';
  return registry.orms.map((orm) => ` ${orm.whyNoModels()}`).join('') + suspectModuleMocks();
}
