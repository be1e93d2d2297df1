// The project's TypeORM databases, for the preparing process and for a script.
import path from 'node:path';
import { convertPathToPattern } from 'tinyglobby';
import type { DataSource, MigrationInterface } from 'typeorm';
import { declareDatabase } from '../../database/template/declared';
import { failedStep, step } from '../../database/template/failed-step';
import { FactoryError } from '../../support/factory-error';
import type { OrmDatabase } from '../orm';
import { entriesOf, filesIn, loadEntries } from './globs';
import { demandDatabaseOf } from './login';
import { entities, readEntities } from './metadata';
import { borrow, declare, hasEntities, sources } from './watch';

const declared = new Set<DataSource>();

async function declareAll(): Promise<void> {
  if (sources.failure) throw sources.failure;
  for (const source of [...sources.unread, ...sources.running].filter(hasEntities)) {
    if (!declared.has(source)) await declare(source);
    declared.add(source);
  }
}

/** Gives the modules that the data sources' globs match. */
export async function afterModels(): Promise<string[]> {
  await declareAll();
  const lists = [...declared].flatMap((source) => entriesOf(source, 'entities'));
  return [...new Set(filesIn(lists))];
}

/** Such a table is reached by its database's name, past the copy. */
function refuseOtherDatabases(): void {
  for (const { metadata, source } of entities.byKey.values()) {
    if (!metadata.database || source.options.type === 'postgres') continue;
    throw new FactoryError(
      `The entity ${metadata.name} names its \`database\`, so its statements would not reach the ` +
        "tests' copy. Leave that option out, and give each database a DataSource of its own.",
    );
  }
}

/** TypeORM makes the extensions that its entities need as it connects, which was not to the template. */
async function open(source: DataSource): Promise<void> {
  await borrow(source);
  await source.driver.afterConnect();
}

async function migrationsIn(folder: string): Promise<MigrationInterface[]> {
  const classes = await loadEntries([`${convertPathToPattern(folder)}/*`]);
  const found = (classes as (new () => MigrationInterface)[]).filter((it) => it.prototype?.up);
  if (found.length > 0) return found.map((Migration) => new Migration());
  throw new FactoryError(`${path.relative('.', folder)} has no migrations of TypeORM's.`);
}

async function migrate(source: DataSource, folder: string | undefined): Promise<void> {
  await open(source);
  const { migrations: own } = source;
  const migrations = folder ? await migrationsIn(folder) : own;
  let running = 'Running the migrations';
  const named = migrations.map((migration) => {
    const up: MigrationInterface['up'] = (runner) => {
      running = `The migration ${migration.name ?? migration.constructor.name}`;
      return migration.up(runner);
    };
    return Object.create(migration, { up: { value: up } });
  });
  Object.assign(source, { migrations: named });
  try {
    await source.runMigrations();
  } catch (error) {
    throw failedStep(running, error, { sql: (error as { query?: string }).query });
  } finally {
    Object.assign(source, { migrations: own });
  }
}

async function sync(source: DataSource): Promise<void> {
  await open(source);
  await step("TypeORM's synchronize", async () => {
    const runner = source.createQueryRunner();
    const isPostgres = source.options.type === 'postgres';
    const schemas = new Set(source.entityMetadatas.flatMap(({ schema }) => schema ?? []));
    for (const schema of isPostgres ? schemas : []) await runner.createSchema(schema, true);
    await runner.release();
    await source.synchronize();
    // Or the application would run them on tables that are there.
    if (source.options.migrationsRun) await source.runMigrations({ fake: true });
  });
}

function hasMigrations(source: DataSource): boolean {
  const entries = entriesOf(source, 'migrations');
  return entries.some((entry) => typeof entry !== 'string') || filesIn(entries).length > 0;
}

export async function databases(): Promise<OrmDatabase[]> {
  await declareAll();
  readEntities();
  refuseOtherDatabases();
  const described: OrmDatabase[] = [];
  const counts = [...entities.byKey.values()].map(({ source }) => source);
  for (const source of declared) {
    const { target, login } = demandDatabaseOf(source);
    const copy = await declareDatabase('TypeORM', target, login);
    const modelCount = counts.filter((each) => each === source).length;
    described.push({
      ...{ copy, modelCount, client: source },
      connect: async () => borrow(source),
      hasMigrations: hasMigrations(source),
      migrate: (_tools, folder) => migrate(source, folder),
      sync: modelCount > 0 ? () => sync(source) : undefined,
    });
  }
  // An application and the file for TypeORM's command each make a data source, often with the migrations in one.
  const migrated = described.filter((each) => each.hasMigrations);
  return described.map((each) => {
    const { migrate } = migrated.find(({ copy }) => copy === each.copy) ?? {};
    return migrate ? { ...each, migrate, hasMigrations: true } : each;
  });
}
