// Sequelize has no way to copy an instance with its changes and attached records, so this file
// relies on an instance keeping all its state in own properties, and its `include` in `_options`.
import type { Model } from 'sequelize';
import { modelOf } from './identity';

/** Goes through the constructor, so that a model's private fields and bound methods work. */
export function blankLike(record: Model): Model {
  return Reflect.construct(modelOf(record), [{}, { isNewRecord: false, raw: true }]);
}

/** The `include` tree is large and describes models, so only the lists that may grow are copied. */
function copyOptions(options: Record<string, unknown>): object {
  const copied = { ...options };
  for (const key of ['include', 'includeNames', 'attributes']) {
    if (Array.isArray(options[key])) copied[key] = [...options[key]];
  }
  if (options.includeMap) copied.includeMap = { ...options.includeMap };
  return copied;
}

export function copyInto(blank: Model, record: Model, copy: (value: unknown) => unknown): void {
  for (const key of Reflect.ownKeys(record)) {
    const property = Object.getOwnPropertyDescriptor(record, key)!;
    if (typeof property.value === 'function' && Object.hasOwn(blank, key)) continue;
    if (key === '_options') property.value = copyOptions(property.value);
    else if ('value' in property) property.value = copy(property.value);
    Reflect.defineProperty(blank, key, property);
  }
}
