// Each kind of step that makes a template's tables or rows.
import fs from 'node:fs';
import path from 'node:path';
import type { Command, SchemaStep, Seed } from '../../config/config';
import { ConfigError } from '../../config/validate';
import { codeOf } from '../../database/drivers/admin-connection';
import { failedStep, step } from '../../database/template/failed-step';
import type { Session } from '../../database/template/session';
import { databaseSettings } from '../../database/template/settings';
import { statementsOf } from '../../database/template/sql-file';
import { describeTarget } from '../../database/template/target';
import type { StepTools } from '../../orm/orm';
import { FactoryError } from '../../support/factory-error';
import { urlOfCopy } from '../test-database-url';
import { withSession, type Database } from './database';

/** What the steps need of the project. */
export interface ProjectTools extends Pick<StepTools, 'load' | 'onProgress'> {
  /** The files that the globs of `schema.sql` match, in order. */
  findSqlFiles(globs: string | readonly string[]): string[];
  /** `location` is the template's URL or path. Resolves to what the command printed. */
  runCommand(command: Command, location: string): Promise<string>;
}

const inProject = (place: string): string => path.resolve(databaseSettings().site.root, place);

async function runSql(session: Session, statements: readonly string[]): Promise<void> {
  for (const sql of statements) await step(sql.split('\n')[0], () => session.execute(sql));
}

async function runSqlFile(
  database: Database,
  file: string,
  first: readonly string[],
): Promise<void> {
  const { copy } = database;
  const name = path.relative(databaseSettings().site.root, file);
  const statements = statementsOf(fs.readFileSync(file), name, copy.dialect.syntax);
  await copy.disconnect();
  await withSession(database, async (session) => {
    await runSql(session, first);
    for (const { sql, line, harmless } of statements) {
      await session.execute(sql).catch((error: { original?: Error }) => {
        if (!harmless.includes(codeOf(error.original ?? error)))
          throw failedStep(`${name}:${line}`, error, { sql });
      });
    }
  });
  // A dump leaves its session with no search path, or with foreign keys off.
  await copy.disconnect();
}

function stepTools(database: Database, { load, onProgress }: ProjectTools): StepTools {
  return {
    root: databaseSettings().site.root,
    load,
    onProgress,
    url: () => urlOfCopy(database.copy),
    runSql: (statements) => withSession(database, (session) => runSql(session, statements)),
    async runSqlFiles(files, first = []) {
      for (const [done, file] of files.entries()) {
        onProgress?.(done, files.length, path.basename(file));
        await runSqlFile(database, file, first);
      }
    },
  };
}

/** The first of the database's ORMs that can take a step. */
function ormFor({ orms, copy }: Database, method: 'sync' | 'migrate' | 'runSeeders') {
  const found = orms.find((orm) => orm[method]);
  if (found) return found;
  const [setting, instead] = {
    sync: ["schema: 'sync'", "`'existing'`, `{ sql: 'glob' }`"],
    migrate: ['schema: { migrations }', "`{ sql: 'glob' }`"],
    runSeeders: ['seed: { seeders }', 'a function'],
  }[method];
  throw new ConfigError(
    `\`${setting}\` needs an ORM that runs it, and ${describeTarget(copy.target)} has none. ` +
      `Use ${instead} or the project's own command, as \`{ command: 'line', watch: 'glob' }\`.`,
  );
}

async function sync(database: Database, tools: StepTools): Promise<void> {
  ormFor(database, 'sync');
  for (const orm of database.orms) await orm.sync?.(tools);
}

async function callFunction(
  { orms, copy }: Database,
  setting: 'schema' | 'seed',
  given: (client: never) => unknown,
): Promise<void> {
  const orm = orms.find((each) => each.client);
  await orm?.connect?.();
  const client = orm?.client ?? (await urlOfCopy(copy));
  await step(`The \`${setting}\` function`, () => given(client as never));
}

async function runCommand({ copy }: Database, command: Command, tools: ProjectTools) {
  await copy.disconnect();
  return tools.runCommand(command, await urlOfCopy(copy));
}

async function refuseEmpty({ copy }: Database, { command }: Command, output: string) {
  const { tables } = await (await copy.store()).outline(copy.name());
  if (tables.size > 0) return;
  throw new FactoryError(
    `The command \`${command}\` made no table in the template. Have it connect to ` +
      `${describeTarget(copy.target)}, as the tests do, or to DATABASE_URL.\n\n${output}`,
  );
}

/** With no `schema`: the migrations of an ORM that has any, and then what the other ORMs' models describe. */
export async function runDefaultSteps(database: Database, project: ProjectTools): Promise<void> {
  const tools = stepTools(database, project);
  await database.orms.find((orm) => orm.hasMigrations)?.migrate!(tools);
  for (const orm of database.orms) if (!orm.hasMigrations) await orm.sync?.(tools);
}

export async function runSchemaSteps(
  database: Database,
  steps: readonly SchemaStep[],
  project: ProjectTools,
): Promise<void> {
  const tools = stepTools(database, project);
  for (const [index, each] of steps.entries()) {
    if (each === 'sync') await sync(database, tools);
    else if (typeof each === 'function') await callFunction(database, 'schema', each);
    else if ('migrations' in each) {
      if (each.sync) await sync(database, tools);
      await ormFor(database, 'migrate').migrate!(tools, inProject(each.migrations));
    } else if ('sql' in each) await tools.runSqlFiles(project.findSqlFiles(each.sql));
    else {
      const output = await runCommand(database, each, project);
      if (index === steps.length - 1) await refuseEmpty(database, each, output);
    }
  }
}

export async function runSeed(
  database: Database,
  seed: Seed,
  project: ProjectTools,
): Promise<void> {
  if (typeof seed === 'function') await callFunction(database, 'seed', seed);
  else if ('command' in seed) await runCommand(database, seed, project);
  else {
    const tools = stepTools(database, project);
    await ormFor(database, 'runSeeders').runSeeders!(tools, inProject(seed.seeders));
  }
}
