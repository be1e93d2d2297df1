import type { Link, Values } from '../adapter';
import { KIND } from '../brands';
import { AssociationError } from '../errors/errors';
import { isSettled, read } from './read-attribute';
import type { Layout, Slot } from './attribute-list';
import { shapeOf } from '../definition/find-model';
import type { Run } from './evaluation';

const RUN = Symbol('run');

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
function undeclared(run: Run, name: string): unknown {
  const { slots, parents, plan } = run.layout;
  const link = plan.shape.links.get(name);
  if (link) {
    const slot = link.kind === 'parent' ? slots.get(link.foreignKey) : undefined;
    const key = slot && readByUser(run, slot);
    return key === undefined || key === null ? key : keyAlone(link, key);
  }
  if (run.record) return (run.record as Values)[name];
  if (run.strategy.associations === 'omitted') return undefined;
  for (const parent of parents as (Slot & { link: Link })[]) {
    if (parent.link.foreignKey === name) return keyOf(parent.link, readByUser(run, parent));
    if (Object.hasOwn(parent.link.scope, name)) return parent.link.scope[name];
  }
  run.defaults ??= new Map();
  if (!run.defaults.has(name)) run.defaults.set(name, plan.shape.defaultOf(name));
  return run.defaults.get(name);
}

function readByUser(run: Run, slot: Slot): unknown {
  if (slot.associated) run.origin.batch?.noteRead();
  return read(run, slot);
}

// Getters on a prototype that each layout makes once cost far less than a Proxy for each record.
function prototypeFor({ slots, plan }: Layout): object {
  const prototype = {};
  for (const name of new Set([...slots.keys(), ...(plan.shape.keys ?? [])])) {
    const slot = slots.get(name);
    Object.defineProperty(prototype, name, {
      get(this: Context) {
        return slot ? readByUser(this[RUN], slot) : undeclared(this[RUN], name);
      },
    });
  }
  return prototype;
}

/** The `attributes` argument of a lazy attribute. */
export function contextOf(run: Run): object {
  if (run.context) return run.context;
  const context = Object.create((run.layout.context ??= prototypeFor(run.layout))) as Context;
  context[RUN] = run;
  return (run.context = context);
}

/**
 * The `attributes` argument of a hook or of `initializeWith`, which can also be spread. That gives
 * what the record is made from; transients are there for those who name them.
 */
export function spreadableContextOf(run: Run, onRead?: (slot: Slot) => void): object {
  const context = Object.create(contextOf(run)) as object;
  for (const slot of run.layout.slots.values()) {
    const get = (): unknown => {
      onRead?.(slot);
      return read(run, slot);
    };
    const enumerable = !slot.transient && isSettled(run, slot);
    Object.defineProperty(context, slot.name, { get, enumerable });
  }
  return context;
}
