// A suite whose global setup makes the tables with sync() has never run on those of the migrations.
import path from 'node:path';
import { dottedName, importsOf, nodesOf, readSource, textOf } from '../../support/syntax-tree';
import type { Suite } from '../runners/suite';
import { applicationSources, projectModules } from '../sources';
import { syncs } from './discover';

const bare = (file: string): string => file.replace(/([\\/]index)?\.[cm]?[jt]s$/, '');

/** The global setup or the test helper of its that calls `sync()`, unless one of them migrates. */
export function findGlobalSync(root: string, suite: Suite): string | undefined {
  const [modules, application] = [projectModules(root), new Set(applicationSources(root))];
  const helpers = modules.filter((file) => !application.has(file));
  const files = new Set(modules.filter((file) => suite.globalSetups.includes(file)));
  let found: string | undefined;
  for (const file of files) {
    const nodes = nodesOf(readSource(file));
    if (nodes.some((node) => /migrat|umzug/i.test(textOf(node) ?? dottedName(node))))
      return undefined;
    if (syncs(file)) found ??= file;
    const imported = importsOf(nodes).map((name) => bare(path.resolve(file, '..', name)));
    for (const helper of helpers) if (imported.includes(bare(helper))) files.add(helper);
  }
  return found;
}
