import { customSettersOf, type AnyModel } from '../internals';

/** The `set` accessors of the model's class and its ancestors, which `Model#set` would skip. */
export function classSettersOf(model: AnyModel): string[] {
  const known = [model.rawAttributes, model.associations].flatMap((each) => Object.keys(each));
  const sequelizes = new Set([...known, ...customSettersOf(model)]);
  const names: string[] = [];
  for (let at = model.prototype; Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    for (const [name, { set }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (set && !sequelizes.has(name)) names.push(name);
    }
  }
  return names;
}
