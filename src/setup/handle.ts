import { realmState } from '../support/realm-state';

/** What `given` and `givenOnce` return. Calling it gives the value; it also works as an override. */
export type Given<Value> = () => Value;

/** What stands behind a handle. */
export interface Declaration {
  /** How errors name it: `given('user', 'admin')`. */
  label: string;
  /** Whether reading it now would give a value. */
  isReady(): boolean;
}

const declarations = realmState('declarations', () => new WeakMap<object, Declaration>());

export function declarationOf(value: unknown): Declaration | undefined {
  return typeof value === 'function' ? declarations.get(value) : undefined;
}
