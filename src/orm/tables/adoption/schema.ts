// The tools that migrate with no ORM: Knex, Kysely, node-pg-migrate and db-migrate.
import fs from 'node:fs';
import path from 'node:path';
import { shellWord } from '../../../support/shell-word';
import type { ProjectSources, SchemaSigns, SchemaSource, SeedSource } from '../../adoption';

const URL_VARIABLE = process.platform === 'win32' ? '"%DATABASE_URL%"' : '"$DATABASE_URL"';

const argument = ({ root }: ProjectSources, file: string): string =>
  shellWord(path.relative(root, file).replaceAll('\\', '/'));

export function findKnexfile(project: ProjectSources): string | undefined {
  if (project.majorVersionOf('knex') === undefined) return undefined;
  return project
    .files('**/knexfile.{js,cjs,mjs,ts,cts,mts}')
    .sort((a, b) => a.length - b.length)[0];
}

function knexCommand(project: ProjectSources, task: string): string | undefined {
  const knexfile = findKnexfile(project);
  if (!knexfile) return undefined;
  // Its knexfile may know only the database of development. Before Knex 3, that overrules the option.
  const connection = project.majorVersionOf('knex')! >= 3 ? ` --connection ${URL_VARIABLE}` : '';
  return `knex ${task} --knexfile ${argument(project, knexfile)}${connection}`;
}

export function toolSources(project: ProjectSources, models: string[]): SchemaSource[] {
  const { root, declares, files } = project;
  const ofSql = files('**/migrations/*.sql').map((file) => path.dirname(file));
  const [watch] = [...project.migrationFolders(models), ...ofSql];
  if (!watch) return [];
  const hasDbMigrate = declares('db-migrate') || fs.existsSync(path.join(root, 'database.json'));
  const commands = [
    knexCommand(project, 'migrate:latest'),
    declares('kysely-ctl') && 'kysely migrate:latest',
    declares('node-pg-migrate') &&
      `node-pg-migrate up --migrations-dir ${argument(project, watch)}`,
    hasDbMigrate && `db-migrate up --migrations-dir ${argument(project, watch)}`,
  ];
  return commands
    .filter((command) => typeof command === 'string')
    .map((command) => ({ steps: [{ command, watch }], words: `\`${command}\`` }));
}

export function schemaSources(
  project: ProjectSources,
  { dumps, others }: SchemaSigns,
): SchemaSource[] {
  const [migrations] = project.migrationFolders([]);
  if (!migrations) return others;
  const words = `the migrations in ${project.shown(migrations)}`;
  // The project's own command comes first, since it has the settings that its migrations expect.
  const commands = others.filter(({ steps }) => 'command' in Object(steps[0]));
  return [
    ...commands,
    { steps: [{ migrations }], words },
    ...dumps.map((sql) => ({
      steps: [{ sql }, { migrations }],
      words: `${project.shown(sql)}, and then ${words}`,
    })),
    ...others.filter((source) => !commands.includes(source)),
  ];
}

export function seedSources(project: ProjectSources): SeedSource[] {
  const command = knexCommand(project, 'seed:run');
  const watch = project.modules
    .map((file) => path.dirname(file))
    .find((folder) => path.basename(folder) === 'seeds');
  if (!command || !watch) return [];
  const words = `the seeds in ${project.shown(watch)}`;
  return [{ seed: { command, watch }, words, argument: 'seed:run' }];
}
