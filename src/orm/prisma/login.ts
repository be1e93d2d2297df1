// Where a client logs in, or why it cannot be served.
import { databaseOfClient, type NamedDatabase } from '../../database/client-login';
import { findDriver } from '../../database/drivers/find-driver';
import { FactoryError } from '../../support/factory-error';
import { projectRoot } from '../project-packages';
import type { Client, DriverAdapter } from './internals';
import { privateFieldsOf } from './private-fields';

export interface PrismaDatabase extends NamedDatabase {
  /** On PostgreSQL, the schema of the models that name none. */
  schema?: string;
}

const ADAPTERS = '@prisma/adapter-pg, @prisma/adapter-mariadb or @prisma/adapter-better-sqlite3';

function ofPg({ config, options }: DriverAdapter): PrismaDatabase {
  const { Client } = require(findDriver({ drivers: ['pg'] }, [projectRoot()])) as {
    Client: object;
  };
  return { ...databaseOfClient('pg', { Client, options: config }), schema: options?.schema };
}

function ofMariadb(adapter: DriverAdapter): PrismaDatabase {
  const fields = privateFieldsOf(adapter);
  if (Object(fields['#options']).database) {
    throw new FactoryError(
      "The `database` in PrismaMariaDb's second argument puts that name into every statement, which " +
        'would then reach your own database. In tests, name it only in the first argument.',
    );
  }
  const { pool, config = fields['#config'] } = Object(fields['#poolOrConfig']);
  // The driver's build renames a pool's private fields.
  const inner = pool && Object.values(privateFieldsOf(pool)).find((each) => Object(each).opts);
  const settings = pool ? Object(inner).opts?.connOptions : config;
  return databaseOfClient('mariadb', settings ?? {});
}

function ofSqlite(adapter: DriverAdapter): PrismaDatabase {
  const { url } = Object(privateFieldsOf(adapter)['#config']) as { url?: string };
  if (!url) throw namesNoDatabase();
  return databaseOfClient('better-sqlite3', { name: url.replace(/^file:/, '') });
}

const readers: Record<string, typeof ofPg | undefined> = {
  '@prisma/adapter-pg': ofPg,
  '@prisma/adapter-mariadb': ofMariadb,
  '@prisma/adapter-better-sqlite3': ofSqlite,
};

const namesNoDatabase = (): FactoryError =>
  new FactoryError(
    "The Prisma client's adapter names no database. If its URL comes from a variable, set that.",
  );

export function databaseOf({ _engineConfig: { adapter, compilerWasm } }: Client): PrismaDatabase {
  if (!compilerWasm) {
    throw new FactoryError(
      'This Prisma client uses the Rust engine or Accelerate, which factory-jest can neither redirect nor undo. ' +
        'With Prisma 6.16 or later, add `engineType = "client"` to the generator in schema.prisma, ' +
        `run \`prisma generate\`, and give the client an adapter: ${ADAPTERS}.`,
    );
  }
  const read = adapter && readers[adapter.adapterName];
  if (!read) {
    throw new FactoryError(
      `This Prisma client uses ${adapter?.adapterName ?? 'Accelerate'}, whose connections ` +
        `factory-jest can neither redirect nor undo. In tests, give it an adapter to a database of your own: ${ADAPTERS}.`,
    );
  }
  const database = read(adapter);
  if (!database.target.database) throw namesNoDatabase();
  return database;
}
