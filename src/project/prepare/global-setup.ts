// A global setup has run before anything of ours could watch it, so its imports have to tell whether
// it can reach a database. This only decides whether the configured database is looked at.
import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { isInside } from '../root';
import { callsIn, importsOf, nodesOf, readSource } from '../../support/syntax-tree';
import { withExtension } from '../survey';
import { isInstalled } from './inputs';

const OUR_BUILD = path.resolve(__dirname, '../../..');
/** Modules that speak to databases, and those that start other programs. */
const REACHING =
  /sequelize|umzug|knex|kysely|prisma|drizzle|typeorm|slonik|migrat|sql|maria|postgr|\b(pg|db|database)\b|child_process|worker_threads|exec|spawn|shell|^zx$|container|compose/;
/** A SQLite database may be put in place as a file. */
const COPIES_FILE = /(^|\.)(copyFile|copy|cp|rename)(Sync)?$/;

/** TypeScript's modules name each other by the `.js` that they compile to. */
function moduleAt(place: string): string | undefined {
  return (
    withExtension(place) ??
    withExtension(place.replace(/\.[cm]?js$/, '')) ??
    withExtension(path.join(place, 'index'))
  );
}

/** As opposed to an alias, or a package of the same workspace, which may lead to the models. */
function isThirdParty(name: string, from: string): boolean {
  const [packageName] = /^(@[^/]+\/)?[^/]*/.exec(name)!;
  const folder = (createRequire(from).resolve.paths(name) ?? [])
    .map((modules) => path.join(modules, packageName))
    .find((each) => fs.existsSync(each));
  return folder !== undefined && isInstalled(fs.realpathSync(folder));
}

export function mayReachDatabase(globalSetup: string): boolean {
  if (isInside(OUR_BUILD, path.resolve(globalSetup))) return false;
  const files = new Set([globalSetup]);
  for (const file of files) {
    const tree = readSource(file);
    const nodes = nodesOf(tree);
    if (!tree || callsIn(nodes).some(({ name }) => COPIES_FILE.test(name))) return true;
    for (const name of importsOf(nodes).filter((name) => !/^factory-jest(\/|$)/.test(name))) {
      if (name.startsWith('.')) {
        const imported = moduleAt(path.resolve(path.dirname(file), name));
        if (imported) files.add(imported);
      } else if (REACHING.test(name) || !(isBuiltin(name) || isThirdParty(name, file))) {
        return true;
      }
    }
  }
  return false;
}
