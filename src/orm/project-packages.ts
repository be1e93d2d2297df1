// The project's own packages, as Node loads them: no runner's mock or transform reaches these.
import { folderOf, linkedPackages, loadDriver, requireFrom } from '../database/drivers/find-driver';
import { path } from '../database/builtins';
import { databaseSettings, hasDatabaseSettings } from '../database/template/settings';

export const projectRoot = (): string =>
  hasDatabaseSettings() ? databaseSettings().site.root : process.cwd();

/** Under pnpm, only the package of a workspace that depends on an ORM can reach it. */
function fileOf(name: string): string {
  const root = projectRoot();
  const [packageName] = /^(@[^/]+\/)?[^/]+/.exec(name)!;
  const has = (folder: string): unknown => folderOf(packageName, folder);
  const from = has(root) ? root : (linkedPackages(root).find(has) ?? root);
  return requireFrom(path.join(from, 'package.json')).resolve(name);
}

export function hasPackage(name: string): boolean {
  try {
    return Boolean(fileOf(name));
  } catch {
    return false;
  }
}

/** The copy that the application has, which under Jest is the test file's own. */
export const requirePackage = <Exports>(name: string): Exports => require(fileOf(name)) as Exports;

export const loadPackage = <Exports>(name: string): Exports => loadDriver(fileOf(name)) as Exports;
