import fs from 'node:fs';
import path from 'node:path';
import type { DataTypes, QueryInterface, Sequelize } from 'sequelize';
import type * as umzug from 'umzug';
import { FactoryError } from '../../../support/factory-error';
import type { StepTools } from '../../orm';
import { internalsOf } from './internals';
import { failedStep } from '../../../database/template/failed-step';
import { dialectOf } from './target';

interface Migration {
  up?(...args: unknown[]): unknown;
  default?: Migration;
}

const MIGRATION = /(?<!\.d)\.[cm]?[jt]s$/;

function listModules(folder: string, setting: string): string[] {
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    return fs
      .readdirSync(folder)
      .filter((name) => MIGRATION.test(name))
      .sort();
  }
  throw new FactoryError(`There is no folder "${folder}". Correct \`${setting}\`.`);
}

/** Umzug's own storage would add a model to the application's instance, and fire its hooks. */
async function metaTable(sequelize: Sequelize): Promise<umzug.UmzugStorage | undefined> {
  // sequelize-cli's models/index.js passes its whole config to the instance.
  const { options } = internalsOf(sequelize);
  if ((options.migrationStorage ?? 'sequelize') !== 'sequelize') return undefined;
  const { migrationStorageTableName: tableName = 'SequelizeMeta' } = options;
  const { hasSchemas, narrowTable } = dialectOf(sequelize);
  const schema = hasSchemas ? options.migrationStorageTableSchema : undefined;
  const table = schema ? { tableName, schema } : tableName;
  const queries = sequelize.getQueryInterface();
  const { STRING } = sequelize.constructor as unknown as typeof DataTypes;
  const ensureTable = async (): Promise<void> => {
    if (schema && schema !== 'public') await queries.createSchema(schema, { logging: false });
    await queries.createTable(
      table,
      { name: { type: STRING, allowNull: false, unique: true, primaryKey: true } },
      { logging: false, ...narrowTable },
    );
  };
  await ensureTable();
  return {
    // A dump that came before may hold the log of the migrations that it was made from.
    executed: async () => {
      const rows = await queries.select(null, table, { raw: true, logging: false } as object);
      return (rows as { name: string }[]).map(({ name }) => name);
    },
    logMigration: async ({ name }) => {
      // A migration that starts afresh drops the log along with the other tables.
      await ensureTable();
      await queries.bulkInsert(table, [{ name }], { logging: false });
    },
    unlogMigration: async ({ name }) => void (await queries.bulkDelete(table, { name })),
  };
}

/**
 * sequelize-cli and Umzug 2 give `up` the query interface. Umzug 3 gives it `{ name, path, context }`,
 * where each project chooses its context: the query interface, the instance, or an object with both.
 */
function firstArgument(sequelize: Sequelize, file: string): QueryInterface {
  const queries = sequelize.getQueryInterface();
  const context = new Proxy(queries, {
    get(_, key) {
      const owner = key in queries ? queries : sequelize;
      const value: unknown = Reflect.get(owner, key);
      return typeof value === 'function' && key !== 'Sequelize' ? value.bind(owner) : value;
    },
  });
  return Object.assign(Object.create(queries), { name: path.basename(file), path: file, context });
}

async function runFolder(
  sequelize: Sequelize,
  folder: string,
  kind: 'migration' | 'seeder',
  { load, onProgress }: StepTools,
): Promise<void> {
  const { Umzug, memoryStorage } = require('umzug') as typeof umzug;
  const names = listModules(folder, kind === 'seeder' ? 'seed.seeders' : 'schema.migrations');
  const migrations = names.map((name, index) => ({
    name,
    async up() {
      onProgress?.(index, names.length, name);
      const loaded = (await load(path.join(folder, name))) as Migration;
      const migration = 'up' in loaded ? loaded : loaded.default;
      if (typeof migration?.up !== 'function') throw new Error('It exports no `up` function.');
      await migration.up(firstArgument(sequelize, path.join(folder, name)), sequelize.constructor);
    },
  }));
  const storage = (kind === 'migration' && (await metaTable(sequelize))) || memoryStorage();
  try {
    await new Umzug({ migrations, storage, logger: undefined }).up();
  } catch (error) {
    const { migration, cause } = error as Partial<umzug.MigrationError>;
    if (!migration) throw failedStep('Recording a migration', error);
    throw failedStep(`The ${kind} ${path.join(path.basename(folder), migration.name)}`, cause);
  }
  onProgress?.(names.length, names.length, `${kind}s`);
}

/** Runs a folder of migrations, as `sequelize-cli db:migrate` would. */
export function migrate(sequelize: Sequelize, folder: string, tools: StepTools): Promise<void> {
  return runFolder(sequelize, folder, 'migration', tools);
}

/** Runs a folder of seeders, as `sequelize-cli db:seed:all` would. */
export function runSeeders(sequelize: Sequelize, folder: string, tools: StepTools): Promise<void> {
  return runFolder(sequelize, folder, 'seeder', tools);
}
