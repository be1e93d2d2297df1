// Our own statements go through whichever driver the project has.
import { FactoryError } from '../../support/factory-error';
import { fs, path } from '../builtins';
import { real } from '../work/real-timers';

/** Node's own, which no runner's mock or transform reaches. */
export const requireFrom = (file: string): NodeJS.Require =>
  real.process.getBuiltinModule('node:module').createRequire(file);

/** The real folder of a package, as code in `from` would find it. */
export function folderOf(name: string, from: string): string | undefined {
  const places = requireFrom(path.join(from, 'package.json')).resolve.paths(name) ?? [];
  const folder = places
    .map((place) => path.join(place, name))
    .find((place) => fs.existsSync(path.join(place, 'package.json')));
  return folder && fs.realpathSync(folder);
}

function declaredIn(folder: string | undefined, ...lists: string[]): string[] {
  const file = folder && path.join(folder, 'package.json');
  if (!file || !fs.existsSync(file)) return [];
  const manifest = requireFrom(file)(file) as Record<string, object | undefined>;
  return lists.flatMap((list) => Object.keys(manifest[list] ?? {}));
}

/** The folders of the packages of its own workspace that a package depends on. */
export function linkedPackages(root: string): string[] {
  return declaredIn(root, 'dependencies', 'devDependencies')
    .flatMap((name) => folderOf(name, root) ?? [])
    .filter((folder) => !folder.split(path.sep).includes('node_modules'));
}

/**
 * Each driver with a folder to look from, the likeliest first. One that is merely installed may be
 * some tool's, and under pnpm only the package that depends on a driver can reach it.
 */
function* candidates(drivers: readonly string[], folders: string[]): Generator<[string, string]> {
  const among = (names: readonly string[], from: string): [string, string][] =>
    drivers.filter((name) => names.includes(name)).map((name) => [name, from]);
  for (const list of ['dependencies', 'devDependencies']) {
    for (const folder of folders) yield* among(declaredIn(folder, list), folder);
    for (const folder of folders) {
      for (const inner of declaredIn(folder, list).map((name) => folderOf(name, folder))) {
        yield* among(declaredIn(inner, 'dependencies'), inner!);
      }
    }
  }
  for (const folder of folders) yield* among(drivers, folder);
}

type Drivers = { drivers: readonly string[] };

function firstInstalled({ drivers }: Drivers, folders: string[]): [name: string, from: string] {
  // A package of the workspace may have the driver only through an ORM's adapter.
  for (const places of [() => folders, () => folders.flatMap(linkedPackages)]) {
    for (const [name, from] of candidates(drivers, places())) {
      if (folderOf(name, from)) return [name, from];
    }
  }
  throw new FactoryError(
    `factory-jest needs the ${drivers.map((name) => `"${name}"`).join(' or ')} package to reach ` +
      `the database, and cannot find it from ${folders[0]}. ` +
      `Run \`npm install --save-dev ${drivers[0]}\` there.`,
  );
}

/** The package of the project's driver. `folders` are its root, and other packages of its own. */
export function findDriverName(dialect: Drivers, folders: string[]): string {
  return firstInstalled(dialect, folders)[0];
}

/** That package's main file. */
export function findDriver(dialect: Drivers, folders: string[]): string {
  const [name, from] = firstInstalled(dialect, folders);
  return requireFrom(path.join(from, 'package.json')).resolve(name);
}

/** Whether the project itself depends on that package. */
export function declares(root: string, name: string): boolean {
  return declaredIn(root, 'dependencies', 'devDependencies').includes(name);
}

function evaluate(file: string): object {
  try {
    return requireFrom(file)(file) as object;
  } catch (error) {
    // Before 20.19, Node cannot require an ES module, which postgres.js 4 is.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_REQUIRE_ESM') throw error;
    const { createJiti } = requireFrom(__filename)('jiti') as typeof import('jiti');
    return createJiti(file, { interopDefault: false })(file) as object;
  }
}

const files = new WeakMap<object, string>();

/** Loads a file that `findDriver` gave, in a way that no test can have mocked. */
export function loadDriver(file: string): object {
  const loaded = evaluate(file);
  files.set(loaded, file);
  const { default: main } = loaded as { default?: unknown };
  return typeof main === 'function' ? main : loaded;
}

/** The parsers that the application has given pg. Jest's sandbox has another copy of them than Node. */
export function applicationParsers(driver: object): { types?: object } {
  const file = 'Client' in driver && files.get(driver);
  return file ? { types: require(requireFrom(file).resolve('pg-types')) as object } : {};
}
