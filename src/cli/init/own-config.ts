import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { findConfigFile } from '../../project/root';
import { readSequelizerc } from '../../project/sequelizerc';
import { surveyProject } from '../../project/survey';
import { shown, writeNewFile } from '../new-file';
import type { PackageFacts } from '../package-facts';

const MIGRATION_FOLDERS = [
  'migrations',
  'db/migrations',
  'src/migrations',
  'src/db/migrations',
  'database/migrations',
  'src/database/migrations',
];

function findMigrations(root: string): string | undefined {
  const folders = [readSequelizerc(root)['migrations-path'] ?? [], MIGRATION_FOLDERS].flat();
  return folders
    .map((folder) => path.resolve(root, folder))
    .find((folder) => globSync('*.{js,cjs,mjs,ts,cts,mts}', { cwd: folder }).length > 0);
}

/** A folder of models in an unusual place, or else the one module that makes a Sequelize instance. */
function findModels(root: string): string | undefined {
  const sources = globSync('**/*.{js,cjs,mjs,ts,cts,mts}', {
    cwd: root,
    absolute: true,
    ignore: [
      '**/node_modules/**',
      '{dist,build,out,coverage,test,tests,spec}/**',
      '**/*.{test,spec,d}.*',
    ],
  });
  const inModels = sources.filter((file) => path.basename(path.dirname(file)) === 'models');
  const indexes = inModels.filter((file) => path.parse(file).name === 'index');
  if (indexes.length === 1) return indexes[0];
  const makers = sources.filter((file) =>
    /\bnew\s+(\w+\.)?Sequelize\s*\(/.test(fs.readFileSync(file, 'utf8')),
  );
  const folders = [...new Set(inModels.map((file) => path.dirname(file)))];
  // Files that are handed an instance are put together by the module that makes it.
  const selfContained = inModels.some((file) =>
    /\bsequelize\b.*(\bfrom\s*|require\()['"]\./.test(fs.readFileSync(file, 'utf8')),
  );
  if (folders.length === 1 && selfContained) return folders[0];
  return makers.length === 1 ? makers[0] : undefined;
}

/** Writes factory-jest's own config, if the defaults would not do. */
export function writeOwnConfig({ root, esm, language }: PackageFacts): void {
  const existing = findConfigFile(root);
  if (existing) return console.log(`${shown(existing)} is left as it is.`);

  const usual = readSequelizerc(root)['models-path'] ?? surveyProject(root).modelPlaces[0];
  const models = usual ? undefined : findModels(root);
  const migrations = findMigrations(root);
  if (usual ?? models) console.log(`Found the models in ${shown((usual ?? models) as string)}.`);
  if (migrations) console.log(`Found migrations in ${shown(migrations)}.`);

  const literal = (file: string): string =>
    `'${JSON.stringify(path.relative(root, file).split(path.sep).join('/')).slice(1, -1).replaceAll("'", "\\'")}'`;
  const entries = [
    models && `  models: ${literal(models)},`,
    migrations && `  schema: { migrations: ${literal(migrations)} },`,
  ].filter(Boolean);
  if (entries.length === 0) return;

  const opening =
    esm || language === 'ts'
      ? "import { defineConfig } from 'factory-jest';\n\nexport default defineConfig({"
      : "const { defineConfig } = require('factory-jest');\n\nmodule.exports = defineConfig({";
  const file = path.join(root, `factory-jest.config.${language}`);
  writeNewFile(file, [opening, ...entries, '});', ''].join('\n'));
  console.log(`Wrote ${shown(file)}.`);
}
