import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { readSequelizerc } from '../../project/sequelizerc';
import { applicationSources, MODULES } from '../sources';
import { withoutComments } from './source-edit';

const MIGRATION_FOLDERS = [
  'migrations',
  'db/migrations',
  'src/migrations',
  'src/db/migrations',
  'database/migrations',
  'src/database/migrations',
];

const says = (pattern: RegExp) => (file: string) => {
  const source = fs.readFileSync(file, 'utf8');
  return pattern.test(source) && pattern.test(withoutComments(source));
};

/** Looks in the usual places, and beside the models if those are elsewhere. */
export function findMigrations(root: string, models: string | undefined): string | undefined {
  const beside = models ? ['../migrations', '../../migrations'] : [];
  return [
    readSequelizerc(root)['migrations-path'] ?? [],
    MIGRATION_FOLDERS.map((folder) => path.resolve(root, folder)),
    beside.map((folder) => path.resolve(models as string, folder)),
  ]
    .flat()
    .filter((folder, index) => index === 0 || folder.startsWith(root + path.sep))
    .find((folder) => globSync(MODULES, { cwd: folder }).length > 0);
}

/** A folder of models in an unusual place, or else the one module that makes a Sequelize instance. */
export function findModels(root: string): string | undefined {
  const sources = applicationSources(root);
  const inModels = sources.filter((file) => path.basename(path.dirname(file)) === 'models');
  const indexes = inModels.filter((file) => path.parse(file).name === 'index');
  if (indexes.length === 1) return indexes[0];
  const makers = sources.filter(says(/\bnew\s+(\w+\.)?Sequelize\s*\(/));
  const folders = [...new Set(inModels.map((file) => path.dirname(file)))];
  // Files that are handed an instance are put together by the module that makes it.
  const selfContained = inModels.some(says(/\bsequelize\b.*(\bfrom\s*|require\()['"]\./));
  if (folders.length === 1 && selfContained) return folders[0];
  return makers.length === 1 ? makers[0] : undefined;
}

/** A file in which the application makes its tables from its models. */
export function findSyncCall(root: string): string | undefined {
  return applicationSources(root).find(says(/\b(sequelize|db|database|connection)\s*\.sync\(/i));
}

/** Whether there is a `.env`, which an application often loads only in its entry file. */
export function hasDotenvFile(root: string): boolean {
  return fs.existsSync(path.join(root, '.env'));
}
