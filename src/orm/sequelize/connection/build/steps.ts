// Each kind of step that makes a template's tables or rows.
import fs from 'node:fs';
import path from 'node:path';
import type { Sequelize } from 'sequelize';
import type { Command, SchemaStep, Seed } from '../../../../config/config';
import { codeOf } from '../../../../database/drivers/admin-connection';
import type { Copy } from '../../../../database/template/copy';
import { databaseSettings } from '../../../../database/template/settings';
import { statementsOf } from '../../../../database/template/sql-file';
import { describeTarget } from '../../../../database/template/target';
import { FactoryError } from '../../../../support/factory-error';
import { failedStep } from './failed-step';
import { migrate, runSeeders, type MigrationTools } from './migrations';
import { instancesOn } from '../redirect';

/** What the steps need of the project. */
export interface StepTools extends MigrationTools {
  /** The files that the globs of `schema.sql` match, in order. */
  findSqlFiles(globs: string | readonly string[]): string[];
  /** Resolves to what the command printed. */
  runCommand(command: Command, sequelize: Sequelize): Promise<string>;
}

/** The instance that the steps are given, and its database. */
export interface Main {
  sequelize: Sequelize;
  copy: Copy;
}

const BEFORE_SYNC =
  'The template is built before any hook runs. If the tables need an extension, a type or a ' +
  'function first, set `schema` in factory-jest.config to your migrations, or to a function that ' +
  'makes it and then calls sync().';

export const modelCount = (sequelize: Sequelize): number => Object.keys(sequelize.models).length;
const inProject = (place: string): string => path.resolve(databaseSettings().site.root, place);

export async function step(name: string, work: () => unknown, ifRefused?: string): Promise<void> {
  try {
    await work();
  } catch (error) {
    throw failedStep(name, error, ifRefused);
  }
}

export async function sync(copy: Copy): Promise<void> {
  const instances = instancesOn(copy).filter(modelCount);
  if (instances.length === 0) return;
  const schemas = instances
    .flatMap((sequelize) => Object.values(sequelize.models))
    .flatMap((model) => (model.getTableName() as { schema?: string }).schema ?? []);
  await (await copy.store()).prepareSync?.(copy.name(), [...new Set(schemas)]);
  await copy.disconnect();
  for (const sequelize of instances) {
    const name = `sync() of ${describeTarget(copy.target)}`;
    await step(
      name,
      () => sequelize.sync({ force: false, alter: false, logging: false }),
      BEFORE_SYNC,
    );
  }
}

/** An empty pool that gets one statement at a time opens one connection, so the file has one session. */
async function runSqlFile({ sequelize, copy }: Main, file: string): Promise<void> {
  const name = path.relative(databaseSettings().site.root, file);
  const statements = statementsOf(fs.readFileSync(file), name, copy.dialect.syntax);
  await copy.disconnect();
  for (const { sql, line, harmless } of statements) {
    await sequelize
      .query(sql, { raw: true, logging: false })
      .catch((error: { original?: Error }) => {
        if (!harmless.includes(codeOf(error.original ?? error)))
          throw failedStep(`${name}:${line}`, error);
      });
  }
  // A dump leaves its session with no search path, or with foreign keys off.
  await copy.disconnect();
}

async function runCommand(
  { sequelize, copy }: Main,
  command: Command,
  tools: StepTools,
): Promise<string> {
  await copy.disconnect();
  return tools.runCommand(command, sequelize);
}

async function refuseEmpty(copy: Copy, { command }: Command, output: string): Promise<void> {
  const { tables } = await (await copy.store()).outline(copy.name());
  if (tables.size > 0) return;
  throw new FactoryError(
    `The command \`${command}\` made no table in the template. Have it connect to ` +
      `${describeTarget(copy.target)}, as the tests do, or to DATABASE_URL.\n\n${output}`,
  );
}

export async function runSchemaSteps(
  main: Main,
  steps: readonly SchemaStep[],
  tools: StepTools,
): Promise<void> {
  const { sequelize, copy } = main;
  for (const [index, each] of steps.entries()) {
    if (each === 'sync') await sync(copy);
    else if (typeof each === 'function') await step('The `schema` function', () => each(sequelize));
    else if ('migrations' in each) {
      if (each.sync) await sync(copy);
      await migrate(sequelize, inProject(each.migrations), tools);
    } else if ('sql' in each) {
      const files = tools.findSqlFiles(each.sql);
      for (const [done, file] of files.entries()) {
        tools.onProgress?.(done, files.length, path.basename(file));
        await runSqlFile(main, file);
      }
    } else {
      const output = await runCommand(main, each, tools);
      if (index === steps.length - 1) await refuseEmpty(copy, each, output);
    }
  }
}

export async function runSeed(main: Main, seed: Seed, tools: StepTools): Promise<void> {
  if (typeof seed === 'function') await step('The `seed` function', () => seed(main.sequelize));
  else if ('seeders' in seed) await runSeeders(main.sequelize, inProject(seed.seeders), tools);
  else await runCommand(main, seed, tools);
}
