// Which database a data source logs in to, and which data sources cannot be protected.
import type { DataSource } from 'typeorm';
import { databaseOfClient, type NamedDatabase } from '../../database/client-login';
import type { Values } from '../../factory/adapter';
import { FactoryError } from '../../support/factory-error';
import { hasPackage, requirePackage } from '../project-packages';

interface Options extends Values {
  replication?: { master: Values };
  extra?: Values;
}

/** The packages that each supported `type` connects with. */
const DRIVERS: Record<string, string[] | undefined> = {
  postgres: ['pg'],
  mysql: ['mysql2', 'mysql'],
  mariadb: ['mysql2', 'mysql'],
  'better-sqlite3': ['better-sqlite3'],
  sqlite: ['sqlite3'],
};

/** An `import *` gives another object than `require` does, with the same members. */
function isPackage(given: unknown, name: string): boolean {
  const own = hasPackage(name) && requirePackage<Values>(name);
  const shared = (key: string): boolean => !!own && key in own && own[key] === Object(given)[key];
  return given === own || ['Pool', 'createPool', 'Database'].some(shared);
}

/** Why its connections cannot be redirected, if so. */
function obstacleOf({ options }: DataSource): string | undefined {
  const drivers = DRIVERS[options.type];
  if (!drivers) return `has \`type: '${options.type}'\``;
  const { driver } = options as { driver?: unknown };
  if (!driver || drivers.some((name) => isPackage(driver, name))) return undefined;
  return `has a \`driver\` that is not the package ${drivers[0]}`;
}

/** Nothing for one that cannot be redirected. */
export function databaseOf(source: DataSource): NamedDatabase | undefined {
  if (obstacleOf(source)) return undefined;
  const options = source.options as unknown as Options;
  const login = options.replication?.master ?? options;
  const { driver } = source as unknown as {
    driver: { postgres?: Values; createConnectionOptions?(...both: Values[]): Values };
  };
  if (driver.postgres) {
    const { url: connectionString, username: user, host, port, password, database, ssl } = login;
    const given = { connectionString, user, host, port, password, database, ssl, ...options.extra };
    return databaseOfClient('pg', { Client: driver.postgres.Client, options: given });
  }
  if (!driver.createConnectionOptions)
    return databaseOfClient('better-sqlite3', { name: options.database });
  const config = driver.createConnectionOptions(options, login);
  return databaseOfClient('mysql2', { config: { ...config, port: Number(config.port) || 3306 } });
}

export function demandDatabaseOf(source: DataSource): NamedDatabase {
  const named = databaseOf(source);
  if (named?.target.database) return named;
  throw new FactoryError(
    named
      ? 'This TypeORM DataSource names no database to log in to. If that comes from a variable, set it.'
      : `This TypeORM DataSource ${obstacleOf(source)}, whose connections factory-jest can neither ` +
          "redirect nor undo. In tests, give it the `type` 'postgres', 'mysql', 'mariadb' or " +
          "'better-sqlite3' and no `driver`, or keep it out of what `models` loads.",
  );
}
