// Where a Sequelize project's tables and rows may come from.
import fs from 'node:fs';
import path from 'node:path';
import {
  callsIn,
  dottedName,
  isProperty,
  isTrue,
  nodesOf,
  readSource,
  textOf,
} from '../../../support/syntax-tree';
import type { ProjectSources, SchemaSigns, SchemaSource, SeedSource } from '../../adoption';
import { readSequelizerc } from '../sequelizerc';

/** Whether a module makes the tables from the models, itself or through NestJS's option. */
function syncs(file: string): boolean {
  if (!fs.readFileSync(file, 'utf8').includes('sync')) return false;
  const nodes = nodesOf(readSource(file));
  return (
    callsIn(nodes).some(({ name }) =>
      /\b(sequelize\w*|db|database|connection)\.sync$/i.test(name),
    ) || nodes.some((node) => isProperty(node, 'synchronize') && isTrue(node.value))
  );
}

const migrates = (file: string): boolean =>
  nodesOf(readSource(file)).some((node) => /migrat|umzug/i.test(textOf(node) ?? dottedName(node)));

function hasModules(folder: string | undefined): folder is string {
  if (!folder || !fs.existsSync(folder)) return false;
  return fs.readdirSync(folder).some((name) => /\.[cm]?[jt]s$/.test(name));
}

export function schemaSources(project: ProjectSources, signs: SchemaSigns): SchemaSource[] {
  const { root, shown } = project;
  const { models, dumps, others, globalSetup } = signs;
  const named = readSequelizerc(root)['migrations-path'];
  const migrations = hasModules(named) ? named : project.migrationFolders(models).at(0);
  const sources: SchemaSource[] = [];

  // Such a suite has never run on the tables of the migrations, which may be stricter.
  const globalSync = !globalSetup.some(migrates) && globalSetup.find(syncs);
  if (globalSync)
    sources.push({ steps: [], words: `sync(), because the tests' do now: ${shown(globalSync)}` });
  if (migrations) {
    sources.push({ steps: [{ migrations }], words: `the migrations in ${shown(migrations)}` });
    for (const sql of dumps) {
      const words = `${shown(sql)}, and then the migrations`;
      sources.push({ steps: [{ sql }, { migrations }], words });
    }
  }
  sources.push(...others);
  if (globalSync) return sources;

  const syncCall = sources.length > 0 && project.modules.find(syncs);
  const asIn = syncCall ? `, as in ${shown(syncCall)}` : '';
  if (migrations && syncCall) {
    const words = `sync()${asIn}, and then the migrations`;
    sources.push({ steps: [{ sync: true, migrations }], words });
  }
  // A file of SQL may be no more than documentation, but migrations are how the tables are made.
  if (!migrations || syncCall)
    sources.push({ steps: [], words: sources.length > 0 ? `sync() instead${asIn}` : 'sync()' });
  return sources;
}

export function seedSources({ root, modules, shown }: ProjectSources): SeedSource[] {
  const usual = modules
    .map((file) => path.dirname(file))
    .find((folder) => path.basename(folder) === 'seeders');
  const seeders = [readSequelizerc(root)['seeders-path'], usual].find(hasModules);
  if (!seeders) return [];
  const words = `the seeders in ${shown(seeders)}`;
  return [{ seed: { seeders }, words, argument: 'db:seed:all' }];
}
