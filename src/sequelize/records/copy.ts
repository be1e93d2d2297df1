// Sequelize has no way to copy an instance with its changes and attached records, so this file
// relies on an instance keeping all its state in own properties, and its `include` in `_options`.
// test/setup/projects/behaviour/given-once.js fails when that stops holding.
import type { Model } from 'sequelize';
import { isStub, stubber } from '../stub';
import { modelOf } from './identity';

/** Goes through the constructor, so that a model's private fields and bound methods work. */
export function blankLike(record: Model): Model {
  const blank = Reflect.construct(modelOf(record), [{}, { isNewRecord: false, raw: true }]);
  if (isStub(record)) stubber(modelOf(record))(blank, () => 0);
  return blank;
}

export function copyInto(blank: Model, record: Model, copy: (value: unknown) => unknown): void {
  for (const key of Reflect.ownKeys(record)) {
    const property = Object.getOwnPropertyDescriptor(record, key)!;
    if (typeof property.value === 'function' && Object.hasOwn(blank, key)) continue;
    // The `include` tree is large, describes models rather than rows, and is replaced, not changed.
    if (key === '_options') property.value = { ...property.value };
    else if ('value' in property) property.value = copy(property.value);
    Reflect.defineProperty(blank, key, property);
  }
}
