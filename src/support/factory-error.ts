const BRAND = Symbol.for('factory-jest.error');

/**
 * The base class of every error that factory-jest raises itself.
 *
 * @example
 * await expect(create('nobody')).rejects.toThrow(FactoryError);
 */
export class FactoryError extends Error {
  /** After `jest.resetModules()` this class exists twice, and an error may come from either. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === FactoryError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }

  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options);
    Object.defineProperty(this, 'name', {
      value: new.target.name,
      configurable: true,
      writable: true,
    });
  }
}

Object.defineProperty(FactoryError.prototype, BRAND, { value: true });
