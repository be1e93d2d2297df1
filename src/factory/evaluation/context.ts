import type { ModelAssociation, Values } from '../adapter';
import { KIND } from '../brands';
import { adapterOf } from '../definition/find-model';
import { AssociationError } from '../errors/errors';
import type { Attribute, AttributeList } from './attribute-list';
import type { Evaluation } from './evaluation';

const EVALUATION = Symbol('evaluation');

type Read = (evaluation: Evaluation, attribute: Attribute) => unknown;

interface Context {
  [EVALUATION]: Evaluation;
}

/** The value of the foreign key that points at `parent`. */
export function keyOf(association: ModelAssociation, parent: unknown): unknown {
  if (parent === null || parent === undefined) return parent;
  const adapter = adapterOf(association.target);
  const isRecord = adapter.includes((parent as object).constructor);
  const { referencedKey } = association;
  return isRecord ? adapter.get(parent, referencedKey) : (parent as Values)[referencedKey];
}

/** Stands for a parent known only by its key. It can be handed on to another association. */
export function keyAlone(association: ModelAssociation, key: unknown): object {
  const { keys } = adapterOf(association.target);
  const known: Record<string | symbol, unknown> = {
    [KIND]: 'key',
    [association.referencedKey]: key,
  };
  return new Proxy(known, {
    get(_, name) {
      if (name in known || typeof name !== 'string' || !keys?.has(name)) return known[name];
      throw new AssociationError(
        `"${association.name}.${name}" was read, but only "${association.foreignKey}" was given. ` +
          `Pass the record itself as "${association.name}".`,
      );
    },
  });
}

/** What a key of the model is worth when no layer and no override sets it. */
function undeclared(evaluation: Evaluation, name: string, read: Read): unknown {
  const { byName, parents, compiled } = evaluation.attributeList;
  const association = compiled.adapter.associations.get(name);
  if (association) {
    const attribute =
      association.kind === 'parent' ? byName.get(association.foreignKey) : undefined;
    const key = attribute && read(evaluation, attribute);
    return key === undefined || key === null ? key : keyAlone(association, key);
  }
  if (evaluation.record) return (evaluation.record as Values)[name];
  if (evaluation.strategy.associations === 'omitted') return undefined;
  for (const parent of parents as (Attribute & { association: ModelAssociation })[]) {
    if (parent.association.foreignKey === name)
      return keyOf(parent.association, read(evaluation, parent));
    if (Object.hasOwn(parent.association.scope, name)) return parent.association.scope[name];
  }
  evaluation.defaults ??= new Map();
  if (!evaluation.defaults.has(name))
    evaluation.defaults.set(name, compiled.adapter.defaultOf(name));
  return evaluation.defaults.get(name);
}

// Getters on a prototype that each attribute list makes once cost far less than a Proxy for each record.
function prototypeFor({ byName, compiled }: AttributeList, read: Read): object {
  const prototype = {};
  for (const name of new Set([...byName.keys(), ...(compiled.adapter.keys ?? [])])) {
    const attribute = byName.get(name);
    Object.defineProperty(prototype, name, {
      get(this: Context) {
        return attribute
          ? read(this[EVALUATION], attribute)
          : undeclared(this[EVALUATION], name, read);
      },
    });
  }
  return prototype;
}

/** An object with a getter for each attribute, and for each other key of the model. */
export function makeContext(evaluation: Evaluation, read: Read): object {
  const context = Object.create(
    (evaluation.attributeList.context ??= prototypeFor(evaluation.attributeList, read)),
  ) as Context;
  context[EVALUATION] = evaluation;
  return context;
}
