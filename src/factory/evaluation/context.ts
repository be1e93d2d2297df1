import type { Link, Values } from '../adapter';
import { KIND } from '../brands';
import { shapeOf } from '../definition/find-model';
import { AssociationError } from '../errors/errors';
import type { Layout, Slot } from './attribute-list';
import type { Run } from './evaluation';

const RUN = Symbol('run');

type Read = (run: Run, slot: Slot) => unknown;

interface Context {
  [RUN]: Run;
}

/** The value of the foreign key that points at `parent`. */
export function keyOf(link: Link, parent: unknown): unknown {
  if (parent === null || parent === undefined) return parent;
  const shape = shapeOf(link.target);
  const isRecord = shape.includes((parent as object).constructor);
  const { referencedKey } = link;
  return isRecord ? shape.get(parent, referencedKey) : (parent as Values)[referencedKey];
}

/** Stands for a parent known only by its key. It can be handed on to another association. */
function keyAlone(link: Link, key: unknown): object {
  const { keys } = shapeOf(link.target);
  const known: Record<string | symbol, unknown> = { [KIND]: 'key', [link.referencedKey]: key };
  return new Proxy(known, {
    get(_, name) {
      if (name in known || typeof name !== 'string' || !keys?.has(name)) return known[name];
      throw new AssociationError(
        `"${link.name}.${name}" was read, but only "${link.foreignKey}" was given. ` +
          `Pass the record itself as "${link.name}".`,
      );
    },
  });
}

/** What a key of the model is worth when no layer and no override sets it. */
function undeclared(run: Run, name: string, read: Read): unknown {
  const { slots, parents, plan } = run.layout;
  const link = plan.shape.links.get(name);
  if (link) {
    const slot = link.kind === 'parent' ? slots.get(link.foreignKey) : undefined;
    const key = slot && read(run, slot);
    return key === undefined || key === null ? key : keyAlone(link, key);
  }
  if (run.record) return (run.record as Values)[name];
  if (run.strategy.associations === 'omitted') return undefined;
  for (const parent of parents as (Slot & { link: Link })[]) {
    if (parent.link.foreignKey === name) return keyOf(parent.link, read(run, parent));
    if (Object.hasOwn(parent.link.scope, name)) return parent.link.scope[name];
  }
  run.defaults ??= new Map();
  if (!run.defaults.has(name)) run.defaults.set(name, plan.shape.defaultOf(name));
  return run.defaults.get(name);
}

// Getters on a prototype that each layout makes once cost far less than a Proxy for each record.
function prototypeFor({ slots, plan }: Layout, read: Read): object {
  const prototype = {};
  for (const name of new Set([...slots.keys(), ...(plan.shape.keys ?? [])])) {
    const slot = slots.get(name);
    Object.defineProperty(prototype, name, {
      get(this: Context) {
        return slot ? read(this[RUN], slot) : undeclared(this[RUN], name, read);
      },
    });
  }
  return prototype;
}


/** An object with a getter for each attribute, and for each other key of the model. */
export function makeContext(run: Run, read: Read): object {
  const context = Object.create((run.layout.context ??= prototypeFor(run.layout, read))) as Context;
  context[RUN] = run;
  return context;
}
