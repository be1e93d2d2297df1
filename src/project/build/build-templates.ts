import type { SchemaSource, Seed } from '../../config/config';
import type { InstanceRecord } from '../../database/store/types';
import { ensureTemplates, type Built, type Recipe } from '../../database/template/build';
import { step } from '../../database/template/failed-step';
import { changesBy, untilQuiet } from '../../database/template/quiet';
import { describeTarget } from '../../database/template/target';
import { catalogues } from '../../orm/databases';
import { probe } from '../../scope/probe';
import { findDatabases, isUndescribed, withSession, type Database } from './database';
import { runDefaultSteps, runSchemaSteps, runSeed, type ProjectTools } from './steps';
import { takeStock } from './take-stock';

export interface BuildOptions
  extends ProjectTools, Pick<Recipe, 'previous' | 'renewsRows' | 'globalSetup'> {
  schema?: SchemaSource;
  seed?: Seed;
  hasFixtures?: boolean;
  /** Called as the schema steps begin, and again as the seed does. */
  onStart?(): void;
  onSchemaMade?(): void;
  /** Adds the fixtures, after the seed. */
  populate?(): unknown;
}

/** Nothing stands for what the database's ORMs make. */
type SourceOf = (database: Database) => SchemaSource | undefined;

/** SQLite takes in a copied log now, rather than in every clone, or finds the file unreadable. */
async function readOnce(database: Database): Promise<void> {
  const { dialect, target } = database.copy;
  if (dialect.hasServer) return;
  await step(`Reading the copy of ${describeTarget(target)}`, () =>
    withSession(database, ({ query }) => dialect.catalogueReader().read(query)),
  );
}

async function makeSchema(all: Database[], sourceOf: SourceOf, options: BuildOptions) {
  options.onStart?.();
  for (const database of all) {
    const [{ copy }, source] = [database, sourceOf(database)];
    if (source === 'existing') await readOnce(database);
    else if (source) await runSchemaSteps(database, [source].flat(), options);
    else await runDefaultSteps(database, options);
    await (await copy.store()).inheritance?.afterSchema(copy.name());
    // New connections see the types and settings that the schema step made.
    await copy.disconnect();
  }
  options.onSchemaMade?.();
}

async function addRows(all: Database[], options: BuildOptions): Promise<void> {
  const { seed, populate, onStart } = options;
  await takeStock(all, 'tables');
  onStart?.();
  if (seed) {
    const changed = await changesBy(() => runSeed(all[0], seed, options));
    // It may have used a connection that we do not hear.
    await takeStock(all, changed ?? 'tables');
  }
  const changed = await changesBy(() => populate?.());
  if (changed) await takeStock(all, changed);
}

/** What lets a test file know the project's databases before it has made any client. */
function instancesOf({ copy: { target }, orms }: Database): InstanceRecord[] {
  return orms.flatMap(
    (orm): InstanceRecord[] =>
      orm.settings?.map((settings) => ({ settings, target })) ?? [
        { settings: target, target, isOutside: true },
      ],
  );
}

/** Builds a template for each of the project's databases, from its schema, seed and fixtures. */
export async function buildTemplates(options: BuildOptions): Promise<Built> {
  await untilQuiet();
  const all = await findDatabases();
  const { schema, seed, hasFixtures, previous, renewsRows, globalSetup } = options;
  const sourceOf: SourceOf = (database) => {
    if (schema === 'existing' || (schema && database === all[0])) return schema;
    // One in memory has nothing to copy, and starts empty as it does without us.
    return isUndescribed(database) && !database.copy.inMemory ? 'existing' : undefined;
  };
  // To sync, or to copy the configured database, takes no longer than to clone a cached schema.
  const isSlow = schema
    ? typeof schema !== 'string'
    : all.some(({ orms }) => orms.some((orm) => orm.hasMigrations));
  const built = await ensureTemplates({
    fromConfigured: all.filter((each) => sourceOf(each) === 'existing').map(({ copy }) => copy),
    makeSchema: () => makeSchema(all, sourceOf, options),
    addRows: () => addRows(all, options),
    cachesSchema: isSlow && Boolean(seed ?? hasFixtures),
    globalSetup,
    previous,
    renewsRows,
  });
  // A configured database has no template, and is read now.
  const shared = all.filter(({ copy }) => copy.shared);
  if (shared.length > 0) await probe('reading the catalogue', () => takeStock(shared, 'tables'));
  catalogues.revision++;
  return { ...built, record: { ...built.record, instances: all.flatMap(instancesOf) } };
}
