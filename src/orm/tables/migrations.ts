// `schema: { migrations }` with no ORM: a folder of Knex's or Kysely's, run by that library's own
// migrator. The modules load as the tests load them, so TypeScript needs no other loader.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Dialect } from 'kysely';
import { ConfigError } from '../../config/validate';
import { findDriverName, findDriver, loadDriver } from '../../database/drivers/find-driver';
import type { Copy } from '../../database/template/copy';
import { step } from '../../database/template/failed-step';
import type { StepTools } from '../orm';
import { tableSettings } from '../settings';

type Kysely = typeof import('kysely');
type Up = (client: unknown) => Promise<void>;
/** By file name, in order. */
type Migrations = Map<string, { up: Up; down: Up }>;

async function loadFolder(folder: string, { load, onProgress }: StepTools): Promise<Migrations> {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new ConfigError(`There is no folder "${folder}". Correct \`schema.migrations\`.`);
  const names = fs.readdirSync(folder).filter((name) => /(?<!\.d)\.[cm]?[jt]s$/.test(name));
  const migrations: Migrations = new Map();
  for (const name of names.sort()) {
    const label = `The migration ${path.join(path.basename(folder), name)}`;
    const loaded = Object(await step(label, () => load(path.join(folder, name))));
    const migration = 'up' in loaded ? loaded : loaded.default;
    // The folder may also hold its index, or a helper.
    if (typeof migration?.up !== 'function') continue;
    const done = migrations.size;
    const up: Up = async (client) => {
      onProgress?.(done, names.length, name);
      await step(label, () => migration.up(client));
    };
    migrations.set(name, { down: async () => {}, ...migration, up });
  }
  return migrations;
}

async function withKnex(
  library: object,
  driver: string,
  url: string,
  migrations: Migrations,
): Promise<void> {
  const isFile = driver.includes('sqlite');
  const knex = (library as typeof import('knex')).knex({
    client: driver,
    connection: isFile ? { filename: url } : url.replace(/^mariadb:/, 'mysql:'),
    useNullAsDefault: isFile,
    log: { warn() {}, error() {} },
  });
  const migrationSource = {
    getMigrations: async () => [...migrations.keys()],
    getMigrationName: (name: string) => name,
    getMigration: async (name: string) => migrations.get(name)!,
  };
  await knex.migrate.latest({ migrationSource }).finally(() => knex.destroy());
}

/** The project's driver, of those that the library has a dialect for. */
function driverFor({ dialect }: Copy, root: string, known: RegExp): string {
  return findDriverName({ drivers: dialect.drivers.filter((name) => known.test(name)) }, [root]);
}

function kyselyDialect(kysely: Kysely, copy: Copy, root: string, url: string): Dialect {
  const name = driverFor(copy, root, /^(pg|mysql2|better-sqlite3)$/);
  const driver = loadDriver(findDriver({ drivers: [name] }, [root]));
  if (name === 'pg') {
    const { Pool } = driver as { Pool: new (options: object) => never };
    return new kysely.PostgresDialect({ pool: new Pool({ connectionString: url }) });
  }
  if (name === 'mysql2')
    return new kysely.MysqlDialect({
      pool: (driver as { createPool(url: string): never }).createPool(url),
    });
  return new kysely.SqliteDialect({ database: new (driver as new (file: string) => never)(url) });
}

async function withKysely(kysely: Kysely, dialect: Dialect, migrations: Migrations): Promise<void> {
  // A project whose rows are in camel case has its migrations written so too.
  const plugins = tableSettings.camelCase ? [new kysely.CamelCasePlugin()] : [];
  const db = new kysely.Kysely({ dialect, plugins });
  const named = [...migrations].map(([name, each]) => [name.replace(/\.\w+$/, ''), each]);
  const provider = { getMigrations: async () => Object.fromEntries(named) };
  const { error } = await new kysely.Migrator({ db, provider })
    .migrateToLatest()
    .finally(() => db.destroy());
  if (error) throw error;
}

/** Knex gives its migrations a promise to return, while Kysely's statements have to be executed. */
function isKyselys(folder: string, migrations: Migrations): boolean {
  const text = [...migrations.keys()]
    .map((name) => fs.readFileSync(path.join(folder, name)))
    .join();
  return /\bkysely\b|\.execute\(/i.test(text) && !/\bknex\b/i.test(text);
}

export async function migrate(copy: Copy, tools: StepTools, folder: string): Promise<void> {
  const { root } = tools;
  const migrations = await loadFolder(folder, tools);
  const { resolve } = createRequire(path.join(root, 'package.json'));
  const library = (name: string): object => {
    try {
      return loadDriver(resolve(name));
    } catch (cause) {
      throw new ConfigError(
        `With no ORM, \`schema: { migrations }\` runs Knex's or Kysely's, and "${name}" cannot be loaded. ` +
          "Use `{ sql: 'glob' }`, or the project's own command, as `{ command: 'line', watch: 'glob' }`.",
        { cause },
      );
    }
  };
  const url = await tools.url();
  if (!isKyselys(folder, migrations))
    return withKnex(
      library('knex'),
      driverFor(copy, root, /^(pg|mysql2|.*sqlite3)$/),
      url,
      migrations,
    );
  const main = library('kysely') as Kysely;
  // Kysely 0.29 gave the migrator an entry of its own.
  const kysely =
    typeof main.Migrator === 'function' ? main : { ...main, ...library('kysely/migration') };
  return withKysely(kysely, kyselyDialect(kysely, copy, root, url), migrations);
}
