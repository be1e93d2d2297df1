import type { SchemaSource, Seed } from '../../../../config/config';
import { ensureTemplates, type Built, type Recipe } from '../../../../database/template/build';
import type { Copy } from '../../../../database/template/copy';
import { describeTarget } from '../../../../database/template/target';
import { changesBy, untilQuiet } from '../quiet';
import { takeStock, useCatalogues } from '../read-catalogue';
import { instanceRecords, instancesOn, settleInstances } from '../redirect';
import {
  modelCount,
  runSchemaSteps,
  runSeed,
  step,
  sync,
  type Main,
  type StepTools,
} from './steps';

export interface BuildOptions
  extends StepTools, Pick<Recipe, 'previous' | 'renewsRows' | 'globalSetup'> {
  schema?: SchemaSource;
  seed?: Seed;
  hasFixtures?: boolean;
  /** Called as the schema steps begin, and again as the seed does. */
  onStart?(): void;
  onSchemaMade?(): void;
  /** Adds the fixtures, after the seed. */
  populate?(): unknown;
}

/** SQLite takes in a copied log now, rather than in every clone, or finds the file unreadable. */
function readOnce(copy: Copy): Promise<void> {
  const [sequelize] = instancesOn(copy);
  return step(`Reading the copy of ${describeTarget(copy.target)}`, () =>
    sequelize.getQueryInterface().showAllTables({ logging: false }),
  );
}

/** The instance with the most models, or the first made of those. */
function mainOf(copies: Copy[]): Main {
  return copies
    .flatMap((copy) => instancesOn(copy).map((sequelize) => ({ sequelize, copy })))
    .reduce((most, other) =>
      modelCount(other.sequelize) > modelCount(most.sequelize) ? other : most,
    );
}

async function makeSchema(copies: Copy[], options: BuildOptions): Promise<void> {
  const { schema = 'sync' } = options;
  const main = mainOf(copies);
  options.onStart?.();
  if (schema !== 'existing') await runSchemaSteps(main, [schema].flat(), options);
  for (const copy of copies) {
    if (schema === 'existing') await readOnce(copy);
    else if (copy !== main.copy) await sync(copy);
    await (await copy.store()).inheritance?.afterSchema(copy.name());
    // New connections see the types and settings that the schema step made.
    await copy.disconnect();
  }
  options.onSchemaMade?.();
}

async function addRows(copies: Copy[], options: BuildOptions): Promise<void> {
  const { seed, populate, onStart } = options;
  await takeStock(copies, 'tables');
  onStart?.();
  if (seed) {
    const changed = await changesBy(() => runSeed(mainOf(copies), seed, options));
    // It may have used a connection of its own.
    await takeStock(copies, changed ?? 'tables');
  }
  const changed = await changesBy(() => populate?.());
  if (changed) await takeStock(copies, changed);
}

/** Builds a template for each instance's database, from the models, migrations and seed. */
export async function buildTemplates(options: BuildOptions): Promise<Built> {
  await untilQuiet();
  await settleInstances();
  const { schema = 'sync', seed, hasFixtures, previous, renewsRows, globalSetup } = options;
  const built = await ensureTemplates({
    fromConfigured: schema === 'existing',
    makeSchema: (copies) => makeSchema(copies, options),
    addRows: (copies) => addRows(copies, options),
    // To sync, or to copy the configured database, takes no longer than to clone a cached schema.
    cachesSchema: typeof schema !== 'string' && Boolean(seed ?? hasFixtures),
    globalSetup,
    previous,
    renewsRows,
  });
  await useCatalogues();
  return { ...built, record: { ...built.record, instances: instanceRecords() } };
}
