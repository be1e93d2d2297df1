import type { Result, Statement } from './statement';

/** The pinned connection, as one holder sees it. */
export interface Executor {
  submit(statement: Statement): Promise<Result>;
  /** Whether `submit` takes a script as it is. */
  readonly takesScripts: boolean;
  /** Runs the parts of a script in order, up to the first that fails. */
  submitScript(statement: Statement, isAtomic: boolean): Promise<Result[]>;
  /** The driver's own connection, for a use that cannot be rolled back. It may fail the test instead. */
  bare(what: string): Record<string, (...call: unknown[]) => unknown>;
  hangUp(): Promise<void>;
}

/** What an instance asked of its driver. */
export interface DriverSettings {
  readonly allowsScripts: boolean;
  /** The instance's own type parsers, as options of a query, if the connection is another's. */
  parsersOn(connection: object): object | undefined;
  /** Runs the callback that gives the instance an answer that is no error. */
  handOver(deliver: () => void): void;
}

export type StandInMaker = (
  connection: object,
  executor: Executor,
  settings: DriverSettings,
) => object;

export type Callback = (this: unknown, error: unknown, ...answer: unknown[]) => void;

/** Calls a driver-style callback. What it throws is the application's own uncaught error. */
export function deliver<Answer>(
  answer: Promise<Answer>,
  callback: Callback | undefined,
  call: (callback: Callback, answer: Answer) => void,
): void {
  if (callback)
    answer.then(
      (result) => call(callback, result),
      (error) => callback.call(undefined, error),
    );
  else answer.catch(() => undefined);
}

/**
 * A stand-in for the driver's connection. `own` holds the methods that send SQL, and whatever the
 * holder sets, such as Sequelize's `uuid`. All else is the real connection's.
 */
export function standIn(connection: object, own: Record<PropertyKey, unknown>): object {
  return new Proxy(own, {
    get(_own, key) {
      if (Object.hasOwn(own, key)) return own[key];
      const value = Reflect.get(connection, key) as unknown;
      return typeof value === 'function' && key !== 'constructor' ? value.bind(connection) : value;
    },
    getPrototypeOf: () => Object.getPrototypeOf(connection) as object,
  });
}
