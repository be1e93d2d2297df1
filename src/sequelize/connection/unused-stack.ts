import vm from 'node:vm';

const SEQUELIZE_QUERY = /[\\/]sequelize[\\/]lib[\\/]dialects[\\/]sqlite[\\/]query\.js$/;
// Node formats the stacks of a sandbox with the main realm's function, unless it has its own.
const MainError = vm.runInThisContext('Error') as ErrorConstructor;

/**
 * On SQLite, Sequelize formats a stack for each answer, in case it is an error. Under a runner that
 * means reading source maps, and costs as much as the statement. While `deliver` hands over an
 * answer that is no error, that one stack is left blank.
 */
export function withoutUnusedStack(deliver: () => void): void {
  const owner = typeof Error.prepareStackTrace === 'function' ? Error : MainError;
  const format = owner.prepareStackTrace;
  if (!format) return deliver();
  owner.prepareStackTrace = (error, sites) =>
    error.message === '' && SEQUELIZE_QUERY.test(sites[0]?.getFileName() ?? '')
      ? ''
      : format(error, sites);
  try {
    deliver();
  } finally {
    owner.prepareStackTrace = format;
  }
}

type Method = (...call: unknown[]) => unknown;

/** Does the same for each answer that a real connection gives to a statement of Sequelize's. */
export function spareUnusedStacks(connection: object): void {
  for (const name of ['run', 'all']) {
    const prototype = Object.getPrototypeOf(connection) as Record<string, Method>;
    const method: Method = (...call) => {
      const callback = call[2] as Method | undefined;
      if (callback?.name === 'afterExecute') {
        call[2] = function (this: unknown, error: unknown, rows: unknown) {
          if (error) callback.call(this, error, rows);
          else withoutUnusedStack(() => callback.call(this, error, rows));
        };
      }
      return prototype[name].apply(connection, call);
    };
    Object.defineProperty(connection, name, { value: method, configurable: true, writable: true });
  }
}
