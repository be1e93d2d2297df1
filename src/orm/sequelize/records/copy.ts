// Sequelize has no way to copy an instance with its changes and attached records, so this file
// relies on an instance keeping all its state in own properties, its `include` in `_options`, and
// on its constructor calling `_initValues`. test/setup/projects/behaviour/given-once.js fails when
// that stops holding.
import type { Model } from 'sequelize';
import { sequelizeInstances } from '../instances';
import type { AnyModel } from '../internals';
import { isStub, stubber } from '../stub';

/** Goes through the constructor, so that a model's private fields and bound methods work. */
export function blankLike(record: Model): Model {
  const model = record.constructor as AnyModel;
  const blank = Reflect.construct(model, [{}, { isNewRecord: false, raw: true }]);
  if (isStub(record)) stubber(model)(blank, () => 0);
  return blank;
}

export function copyInto(blank: Model, record: Model, copy: (value: unknown) => unknown): void {
  for (const key of Reflect.ownKeys(record)) {
    const property = Object.getOwnPropertyDescriptor(record, key)!;
    const isMethod = typeof property.value === 'function';
    if (isMethod && Object.hasOwn(blank, key)) continue;
    // The `include` tree is large, describes models rather than rows, and is replaced, not changed.
    if (key === '_options') property.value = { ...property.value };
    else if ('value' in property && !isMethod) property.value = copy(property.value);
    Reflect.defineProperty(blank, key, property);
  }
}

interface Initialised {
  _initValues(this: object, ...args: unknown[]): void;
}

/** No hook sees a record that is only built, and one on saves would stop lists going in batches. */
export function watchRecords(listener: (record: object) => void): () => void {
  const prototypes = sequelizeInstances().map(
    ({ Sequelize }) => Reflect.get(Sequelize, 'Model').prototype as Initialised,
  );
  const originals = new Map(prototypes.map((prototype) => [prototype, prototype._initValues]));
  for (const [prototype, original] of originals) {
    prototype._initValues = function (...args) {
      listener(this);
      original.apply(this, args);
    };
  }
  return () => originals.forEach((original, prototype) => (prototype._initValues = original));
}
