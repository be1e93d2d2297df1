// Sees a copy of Sequelize without a runner's help. A bundle, such as that of Vitest's dependency
// optimizer, evaluates one that no `require` ever names.
import type { Sequelize } from 'sequelize';
import { isSequelizeClass } from './is-sequelize-class';

type Listener = (sequelizeClass: typeof Sequelize) => void;

/**
 * Calls `listener` as each copy finishes loading in the realm that `functions` is the `Function` of.
 * Sequelize ends by assigning its class to `Sequelize.Sequelize`, which an inherited setter hears.
 */
export function onSequelizeLoaded(functions: FunctionConstructor, listener: Listener): void {
  Object.defineProperty(functions.prototype, 'Sequelize', {
    configurable: true,
    set(this: object, value: unknown) {
      const plain = { value, configurable: true, enumerable: true, writable: true };
      Reflect.defineProperty(this, 'Sequelize', plain);
      if (isSequelizeClass<typeof Sequelize>(this)) listener(this);
    },
  });
}

/** The copies that Node had loaded before anyone listened. */
export function loadedCopies(cache: NodeJS.Require['cache']): (typeof Sequelize)[] {
  return Object.keys(cache)
    .filter((file) => /[\\/]lib[\\/]sequelize\.js$/.test(file))
    .map((file): unknown => cache[file]?.exports)
    .filter(isSequelizeClass<typeof Sequelize>);
}

/** Has `check` called before any instance of this copy sends a statement. If it throws, none is sent. */
export function beforeUse(
  { prototype }: typeof Sequelize,
  check: (sequelize: Sequelize) => void,
): void {
  const methods = prototype as unknown as Record<string, (...args: unknown[]) => Promise<unknown>>;
  for (const name of ['query', 'transaction']) {
    const method = methods[name];
    methods[name] = function (this: Sequelize, ...args) {
      try {
        check(this);
      } catch (error) {
        return Promise.reject(error);
      }
      return method.apply(this, args);
    };
  }
}
