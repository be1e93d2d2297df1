/**
 * State that belongs to the JavaScript realm rather than to one evaluation of a module.
 * `jest.resetModules()` evaluates this package again, and every copy has to see the same scopes,
 * connections and registry.
 */
export function realmState<State>(name: string, initial: () => State): State {
  const key = Symbol.for(`factory-jest.${name}`);
  const realm = globalThis as unknown as Record<symbol, State | undefined>;
  // Jest 30 wipes what a test file left on its global object, unless the property is hidden.
  if (!(key in realm)) Object.defineProperty(realm, key, { value: initial(), configurable: true });
  return realm[key] as State;
}
