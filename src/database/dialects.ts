import { FactoryError } from '../support/factory-error';
import type { Dialect } from './dialect';
import { mariadb, mysql } from './mysql';
import { postgres } from './postgres';
import { sqlite } from './sqlite';

/** The one table from a name to its folder. */
export const dialects: readonly Dialect[] = [sqlite, postgres, mysql, mariadb];

/** Gives nothing for a database that is not supported. */
export function findDialect(name: string | undefined): Dialect | undefined {
  return dialects.find((dialect) => dialect.name === name);
}

export function dialectNamed(name: string): Dialect {
  const dialect = findDialect(name);
  if (dialect) return dialect;
  throw new FactoryError(
    `factory-jest cannot isolate tests on the "${name}" dialect. ` +
      `Point the tests at one that it supports: ${dialects.map(({ name }) => name).join(', ')}.`,
  );
}
