// The connection through which factories save records where no ORM does. It is opened as an
// application's is, so the hooks treat it as one: its statements are seen, counted and undone.
import { types } from 'node:util';
import type { Dialect } from '../dialect';
import { applicationParsers } from '../drivers/find-driver';
import { KeptConnection, type Answer } from '../drivers/kept-connection';
import type { ServerAccess } from '../store/store';
import { real } from '../work/real-timers';

const isOfThisRealm = (value: object): boolean => value instanceof Object;

/** The driver lives outside Jest's sandbox, where a test would not know its dates for dates. */
function inThisRealm(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || isOfThisRealm(value)) return value;
  if (types.isDate(value)) return new Date(value.getTime());
  if (Array.isArray(value)) return Array.from(value, inThisRealm);
  if (types.isNativeError(value)) return Object.assign(new Error(value.message), value);
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? {}) !== null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inThisRealm(item)]));
}

/** Nor would the driver know a test's. */
function inDriversRealm(value: unknown): unknown {
  if (types.isDate(value)) return new real.Date(value.getTime());
  return Array.isArray(value) ? value.map(inDriversRealm) : value;
}

export class FactoryConnection extends KeptConnection {
  /** `reach` gives the driver, and the login to the copy. */
  constructor(dialect: Dialect, reach: () => Promise<ServerAccess>) {
    super(async (lost) => {
      const { driver, login } = await reach();
      const options = { ...login.options, ...applicationParsers(driver!) };
      const connection = await dialect.connect({ driver, login: { ...login, options } }, lost);
      connection.enforceKeys?.();
      return connection;
    });
  }

  override async send(sql: string, values?: unknown[]): Promise<Answer> {
    try {
      const answer = await super.send(sql, values?.map(inDriversRealm));
      return { ...answer, rows: Array.from(answer.rows, inThisRealm) as Answer['rows'] };
    } catch (error) {
      throw inThisRealm(error);
    }
  }
}
