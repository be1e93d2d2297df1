// Registered symbols rather than classes: after `jest.resetModules()` there are two copies of each
// class, and one registry.
export const KIND: unique symbol = Symbol.for('factory-jest.kind');

export type Kind = 'association' | 'sequence' | 'factory' | 'handle' | 'key';

export function kindOf(value: unknown): Kind | undefined {
  return (value as { [KIND]?: Kind } | null | undefined)?.[KIND];
}

/** Marks a function that, used as an override, stands for its result. */
export function markHandle<Handle extends () => unknown>(handle: Handle): Handle {
  return Object.defineProperty(handle, KIND, { value: 'handle' });
}

/** What a handle stands for, or any other value as it is. */
export function unwrap(value: unknown): unknown {
  const isHandle = typeof value === 'function' && kindOf(value) === 'handle';
  return isHandle ? (value as () => unknown)() : value;
}
