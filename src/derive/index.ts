import type { Values } from '../factory';
import type { Derivation } from '../factory/adapter';
import type { Sequence } from '../factory/sequence/sequence';
import type { ModelDescription } from './description';
import { missingFrom } from './missing';
import { parentAttributes } from './parents';
import { sequenceOf } from './sequences';
import { adjusterFor } from './table/adjust';
import { sharedKeysOf } from './table/shared-keys';

/**
 * What a model needs beyond `provided`: whatever it or its table requires, and has no default.
 *
 * `provided` holds every key that the factory, its traits and the call set, with the foreign key
 * of each association among them. Each value is an attribute as a factory would write it. An
 * association stands at a foreign key's own column when no belongs-to declares it.
 */
export function derive(model: ModelDescription, provided: ReadonlySet<string>): Derivation {
  const missing = missingFrom(model, provided);
  const attributes: Values = {};
  const parents = new Map();
  for (const association of missing.parents) {
    Object.assign(attributes, parentAttributes(model, association, missing.provided, parents));
  }
  for (const column of missing.columns) attributes[column.name] = sequenceOf(model, column);
  for (const column of missing.leftToHooks) {
    const sequence = sequenceOf(model, column);
    // A stub looks saved, though no hook runs for it.
    attributes[column.name] = (_: unknown, { strategy }: { strategy: string }) =>
      strategy === 'buildStubbed' ? sequence : undefined;
  }
  const next = (name: string): unknown => (attributes[name] as Sequence).next({});
  const { adjust, parents: possible = [] } = adjusterFor(model, missing, next) ?? {};
  for (const { name } of possible) attributes[name] = undefined;
  for (const each of [...missing.parents, ...possible]) parents.set(each.foreignKey, each);
  const sharedKeys = sharedKeysOf(model, missing.provided);
  return {
    attributes,
    parents,
    sharedKeys: sharedKeys.length > 0 ? sharedKeys : undefined,
    adjust,
  };
}
