// What drizzle.config.* says of the schema's modules and of the migrations.
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { requireFrom } from '../../database/drivers/find-driver';
import { step } from '../../database/template/failed-step';

export interface KitConfig {
  file?: string;
  schemaFiles: string[];
  /** The folder of the migrations, which may not exist. */
  out: string;
  /** Where their log is kept. */
  migrations?: { table?: string; schema?: string };
}

const MODULES = '{ts,mts,cts,js,mjs,cjs}';

const configFileIn = (folder: string): string | undefined =>
  ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json']
    .map((extension) => path.join(folder, `drizzle.config.${extension}`))
    .find((file) => fs.existsSync(file));

function configFolderAbove(place: string): string | undefined {
  const folder = path.dirname(place);
  if (folder === place) return undefined;
  return configFileIn(folder) ? folder : configFolderAbove(folder);
}

/** Where drizzle-kit is run: in the project or, in a workspace, above the modules that use Drizzle. */
export function kitRoot(root: string, loadedFiles: () => string[]): string {
  if (configFileIn(root)) return root;
  const users = loadedFiles()
    .filter((file) => !file.split(path.sep).includes('node_modules') && fs.existsSync(file))
    .filter((file) => /['"]drizzle-orm\//.test(fs.readFileSync(file, 'utf8')));
  const folders = new Set(users.flatMap((file) => configFolderAbove(file) ?? []));
  return folders.size === 1 ? [...folders][0] : root;
}

/** It is compiled apart from the tests, as drizzle-kit does, since their runner may not know TypeScript. */
export async function readKitConfig(root: string): Promise<KitConfig> {
  const file = configFileIn(root);
  const { createJiti } = requireFrom(__filename)('jiti') as typeof import('jiti');
  const load = (name: string): Promise<Partial<KitConfig> & { schema?: string | string[] }> =>
    step(`Loading ${path.basename(name)}`, () =>
      createJiti(name, { moduleCache: false, tsconfigPaths: true }).import<object>(name, {
        default: true,
      }),
    );
  const { schema = [], out = 'drizzle', migrations } = file ? await load(file) : {};
  const isFolder = (place: string): boolean =>
    fs.statSync(path.resolve(root, place), { throwIfNoEntry: false })?.isDirectory() ?? false;
  const globs = [schema].flat().map((place) => (isFolder(place) ? `${place}/*.${MODULES}` : place));
  const ignore = ['**/*.d.ts', '**/*.{test,spec}.*'];
  const schemaFiles = globSync(globs, { cwd: root, absolute: true, ignore }).sort();
  return { file, schemaFiles, out: path.resolve(root, out), migrations };
}
