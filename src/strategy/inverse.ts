import type { Link, Shape, Values } from '../factory/adapter';
import { shapeOf, shapeOfRecord } from '../factory/definition/find-model';

/** The belongs-to on `shape` that is the other side of `link`, whose owner is of `owner`. */
export function inverseOf(link: Link, shape: Shape, owner: unknown): Link | undefined {
  for (const other of shape.links.values()) {
    const mirrors = other.kind === 'parent' && other.foreignKey === link.foreignKey;
    if (mirrors && shapeOf(other.target).includes(owner)) return other;
  }
  return undefined;
}

/** The overrides that make a record of `shape` point at `owner`, and make no second one. */
export function pointingAt(link: Link, shape: Shape, owner: object, model: unknown): Values {
  const inverse = inverseOf(link, shape, model);
  if (inverse) return { ...link.scope, [inverse.name]: owner };
  const key = shapeOfRecord(owner).get(owner, link.referencedKey);
  return { ...link.scope, [link.foreignKey]: key ?? null };
}

