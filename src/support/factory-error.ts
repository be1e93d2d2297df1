/**
 * The base class of every error that factory-jest raises itself.
 *
 * @example
 * await expect(create('nobody')).rejects.toThrow(FactoryError);
 */
export class FactoryError extends Error {
  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options);
    Object.defineProperty(this, 'name', {
      value: new.target.name,
      configurable: true,
      writable: true,
    });
  }
}
