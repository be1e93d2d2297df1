import type { Derivation, Model, ModelAdapter, ModelAssociation, Values } from './adapter';
import { StubbedRecordError } from './errors/errors';
import { put } from './values';

/** Makes each of these methods throw on a stub. */
export function refuseMethods(methods: Iterable<string>, model: string): PropertyDescriptorMap {
  const refusals: PropertyDescriptorMap = {};
  for (const method of methods) {
    const value = (): never => {
      const error = new StubbedRecordError(
        `${model}#${method}() would reach the database, but this record is a stub. ` +
          'Make it with create(), or mock the method.',
      );
      Error.captureStackTrace(error, value);
      throw error;
    };
    refusals[method] = { value, configurable: true, writable: true };
  }
  return refusals;
}

/** The adapter of `Object`, or of a class that no ORM knows. */
export class PlainAdapter implements ModelAdapter {
  readonly name: string;
  readonly keys = undefined;
  readonly associations = new Map<string, ModelAssociation>();
  readonly enumValues = new Map<string, never[]>();
  readonly traits = new Map<string, Values>();
  readonly primaryKey = [];
  readonly subtype = {};
  readonly parents = [];
  readonly generated = new Set(['id', 'createdAt', 'updatedAt']);

  constructor(readonly model: Model) {
    this.name = model.name;
  }

  parentAt(): undefined {}
  defaultOf(): undefined {}

  derive(): Derivation {
    return { attributes: {} };
  }

  includes(model: unknown): boolean {
    return model === this.model;
  }

  mayHold(model: unknown): boolean {
    return this.includes(model);
  }

  build(values: Values): object {
    if (this.model === Object) return values;
    const record = new (this.model as unknown as new () => object)();
    this.assign(record, values);
    return record;
  }

  assign(record: object, values: Values): void {
    for (const key of Object.keys(values)) put(record, key, values[key]);
  }

  get(record: object, key: string): unknown {
    return (record as Values)[key];
  }

  attach(record: object, name: string, value: unknown): void {
    put(record, name, value);
  }

  show(record: object, name: string, value: unknown): void {
    this.attach(record, name, value);
  }

  attached(record: object, name: string): unknown {
    return this.get(record, name);
  }

  stateOf(): 'saved' {
    return 'saved';
  }

  save(record: { save?: unknown }): unknown {
    return typeof record.save === 'function' ? record.save() : undefined;
  }

  saveGraph(record: object): unknown {
    return this.save(record);
  }

  stub(record: Values, nextId: () => number): void {
    const now = Date.now();
    for (const key of this.generated) {
      if (!(key in record) || (record[key] ?? null) !== null) continue;
      Reflect.set(record, key, key === 'id' ? nextId() : new Date(now));
    }
    if (typeof record.save === 'function' && Object.isExtensible(record)) {
      Object.defineProperties(record, refuseMethods(['save'], this.name));
    }
  }
}
