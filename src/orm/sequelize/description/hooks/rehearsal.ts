// Runs a copy of a hook or a validator on a make-believe record, and notes what it does with it.
import type { Values } from '../../../../factory';
import type { AnyModel } from '../../internals';
import { attributesOf } from '../model-facts';
import { detached, runDetached, standIn } from './detached';

export interface Rehearsal {
  /** The attributes that it asked for. */
  read: Set<string>;
  /** The record's values afterwards. */
  values: Values;
  result?: unknown;
  /** False if it threw, or could not be copied. */
  ended: boolean;
}

export const isBlank = (value: unknown): boolean => value === undefined || value === null;

/** A method that the application has given its model. */
function ownMethod(model: AnyModel, name: string): unknown {
  const { Model } = model.sequelize!.constructor as unknown as { Model: AnyModel };
  if (name in Model.prototype) return undefined;
  for (let owner = model.prototype; owner; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, name)) return Object.getOwnPropertyDescriptor(owner, name)!.value;
  }
  return undefined;
}

function makeBelieve(model: AnyModel, { read, values }: Rehearsal): object {
  const attributes = attributesOf(model);
  const get = (name?: unknown): unknown => {
    if (typeof name !== 'string') return { ...record };
    read.add(name);
    return values[name];
  };
  const set = (name: string | Values, value?: unknown): object => {
    Object.assign(values, typeof name === 'string' ? { [name]: value } : name);
    return record;
  };
  const changed = (name?: string): unknown =>
    name === undefined
      ? Object.keys(values).filter((each) => !isBlank(values[each]))
      : !isBlank(values[name]);
  const toJSON = (): unknown => get();
  const members: Values = { get, getDataValue: get, set, setDataValue: set, changed, toJSON };

  const record: object = new Proxy(
    { ...attributes },
    {
      get(_, name) {
        if (typeof name === 'symbol') return Reflect.get(standIn, name);
        if (Object.hasOwn(attributes, name)) return get(name);
        if (Object.hasOwn(members, name)) return members[name];
        return name === 'dataValues' ? record : (detached(ownMethod(model, name)) ?? standIn);
      },
      set: (_, name, value) => Reflect.set(values, name, value),
    },
  );
  return record;
}

/** A hook gets the record first. A validator has it as `this`, and may get its column's value. */
export function rehearse(
  model: AnyModel,
  code: unknown,
  values: Values,
  as: 'hook' | 'validator' = 'hook',
): Rehearsal {
  const rehearsal: Rehearsal = { read: new Set(), values: { ...values }, ended: false };
  const record = makeBelieve(model, rehearsal);
  const [self, first] = as === 'hook' ? [standIn, record] : [record, standIn];
  const copy = detached(code);
  if (!copy) return rehearsal;
  rehearsal.ended = runDetached(() => (rehearsal.result = copy.call(self, first, standIn)));
  return rehearsal;
}

const reads = new WeakMap<object, WeakMap<object, string[]>>();

/** The attributes that it asks for, of a record that has them all or of one that has none. */
export function attributesReadBy(
  model: AnyModel,
  code: unknown,
  as: 'hook' | 'validator',
): string[] {
  if (typeof code !== 'function') return [];
  const attributes = attributesOf(model);
  if (!reads.has(attributes)) reads.set(attributes, new WeakMap());
  const known = reads.get(attributes)!;
  if (!known.has(code)) {
    const names = Object.keys(attributes);
    const full = Object.fromEntries(names.map((name) => [name, standIn]));
    const runs = [full, {}].map((values) => rehearse(model, code, values, as));
    known.set(
      code,
      names.filter((name) => runs.some(({ read }) => read.has(name))),
    );
  }
  return known.get(code)!;
}
