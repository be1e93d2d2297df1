import { ArgumentError, checkNoMore } from '../../factory/errors/errors';
import { describe } from '../../factory/values';

const TABLE = Symbol.for('factory-jest.table');

/** What `table()` returns. It is made before there is a database to look the name up in. */
export function makeTableHandle(name: unknown, ...extra: unknown[]): object {
  if (typeof name !== 'string' || name === '') {
    throw new ArgumentError(`table() takes the name of a table, not ${describe(name)}.`);
  }
  checkNoMore(extra, 'table()');
  return Object.freeze(Object.create({ [TABLE]: name }));
}

/** The name that a result of `table()` was given. Nothing for any other value. */
export const tableNameOf = (subject: object): string | undefined => Reflect.get(subject, TABLE);
