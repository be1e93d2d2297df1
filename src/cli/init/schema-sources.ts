// Where a project's tables may come from, the likeliest first. Nothing here runs any of it.
import path from 'node:path';
import type { Adoption, ProjectSources, SchemaSource } from '../../orm/adoption';
import { importsOf, nodesOf, readSource } from '../../support/syntax-tree';
import { adoptions } from '../adoptions';
import { projectModules } from '../sources';
import { scriptSources } from './script-sources';
import { findDumps, sqlSources } from './sql-sources';

export const EXISTING: SchemaSource = {
  steps: ['existing'],
  words: 'a copy of the configured database',
};

const bare = (file: string): string => file.replace(/([\\/]index)?\.[cm]?[jt]s$/, '');

/** The global setups, and the helpers of the tests that they import. */
function withHelpers({ root, modules }: ProjectSources, globalSetups: string[]): string[] {
  const all = projectModules(root);
  const helpers = all.filter((file) => !modules.includes(file));
  const files = new Set(all.filter((file) => globalSetups.includes(file)));
  for (const file of files) {
    const names = importsOf(nodesOf(readSource(file)));
    const imported = names.map((name) => bare(path.resolve(file, '..', name)));
    for (const helper of helpers) if (imported.includes(bare(helper))) files.add(helper);
  }
  return [...files];
}

export function schemaSources(
  project: ProjectSources,
  orm: Adoption,
  { models, globalSetups }: { models: string[]; globalSetups: string[] },
): SchemaSource[] {
  const dumps = findDumps(project);
  const [ofSql] = project.files('**/*migrat*/*.sql').map((file) => path.dirname(file));
  const others = [
    ...adoptions().flatMap((each) => each.toolSources?.(project, models) ?? []),
    ...scriptSources(project.root, project.migrationFolders(models)[0] ?? ofSql),
    ...sqlSources(project, dumps),
  ];
  const globalSetup = withHelpers(project, globalSetups);
  return [...orm.schemaSources(project, { models, dumps, others, globalSetup }), EXISTING];
}
