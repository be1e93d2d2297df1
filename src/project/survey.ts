import fs from 'node:fs';
import path from 'node:path';
import { convertPathToPattern, globSync, isDynamicPattern } from 'tinyglobby';
import { ConfigError } from '../config/validate';
import {
  isModelModule,
  isSurelyModelModule,
  mayBeModelModule,
  NO_MODELS_FOLDER,
  readSourceFacts,
  type SourceFacts,
} from '../orm/model-source';
import { findConfigFile, findUp, isInside } from './root';

/** What can be told of a project without running it. A cached preparation needs it unchanged. */
export interface Survey {
  configFile: string | undefined;
  factoryFiles: string[];
  /** Those of the usual places for models that exist. */
  modelPlaces: string[];
  /** Whether a tsconfig or jsconfig applies. */
  typed: boolean;
}

const EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs', '.tsx', '.jsx'];
const FACTORY_FOLDERS = ['{test,tests,spec}/factories.*', '{test,tests,spec}/factories/**'];
const MODEL_PLACES = ['models', 'src/models', 'db/models', 'src/db/models'];

function isModule(file: string): boolean {
  return EXTENSIONS.includes(path.extname(file)) && !/\.(d|test|spec)\.\w+$/.test(file);
}

function isFile(file: string): boolean {
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
}

function modulesMatching(root: string, globs: readonly string[], ignore: string[] = []): string[] {
  return globSync(globs, { cwd: root, absolute: true, ignore: ['**/node_modules/**', ...ignore] })
    .map((file) => path.resolve(file))
    .filter(isModule);
}

/** Applications have `*.factory.*` files of their own, and a monorepo has other packages' files. */
function scatteredFactoryFiles(root: string): string[] {
  return modulesMatching(root, ['**/*.factory.*'], ['{dist,build,out,coverage}/**']).filter(
    (file) =>
      /factory-jest|\bdefineFactory\b/.test(fs.readFileSync(file, 'utf8')) &&
      !findUp(path.dirname(file), ['package.json'])?.startsWith(root + path.sep),
  );
}

function patternFor(root: string, glob: string): string {
  // A plain path may hold characters that mean something in a glob.
  if (fs.existsSync(path.resolve(root, glob))) return convertPathToPattern(glob);
  return path.sep === '\\' ? glob.replaceAll('\\', '/') : glob;
}

function modulesNamedBy(root: string, globs: string | readonly string[]): string[] {
  const patterns = [globs].flat().map((glob) => patternFor(root, glob));
  return modulesMatching(root, patterns).sort();
}

/** The files of each of a setting's globs in turn, in order of name. A folder stands for all within it. */
export function filesNamedBy(
  root: string,
  globs: string | readonly string[],
  setting: string,
): string[] {
  const all = [globs].flat();
  const negated = all.filter((glob) => glob.startsWith('!'));
  const files = all
    .filter((glob) => !negated.includes(glob))
    .flatMap((glob) => {
      const ignore = glob.includes('node_modules') ? [] : ['**/node_modules/**'];
      const found = globSync([patternFor(root, glob), ...negated], {
        cwd: root,
        absolute: true,
        ignore,
      });
      if (found.length > 0) return found.map((file) => path.resolve(file)).sort();
      throw new ConfigError(
        `No file matches "${glob}" of "${setting}". Globs are relative to ${root}.`,
      );
    });
  return [...new Set(files)];
}

export function findFactoryFiles(root: string, globs?: string | readonly string[]): string[] {
  if (globs !== undefined) return modulesNamedBy(root, globs);
  const files = [...modulesMatching(root, FACTORY_FOLDERS), ...scatteredFactoryFiles(root)];
  return [...new Set(files)].sort();
}

export function withExtension(stem: string): string | undefined {
  return [stem, ...EXTENSIONS.map((extension) => stem + extension)].find(isFile);
}

function modulesIn(folder: string, accepts: (facts: SourceFacts) => boolean): string[] {
  const isIndex = (name: string): number => Number(name.startsWith('index.'));
  return fs
    .readdirSync(folder)
    .filter(isModule)
    .sort()
    .sort((one, other) => isIndex(other) - isIndex(one))
    .map((name) => path.join(folder, name))
    .filter((file) => isFile(file) && accepts(readSourceFacts(file)));
}

function nestedModelFiles(folder: string): string[] {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !NO_MODELS_FOLDER.test(entry.name))
    .map(({ name }) => path.join(folder, name))
    .sort()
    .flatMap((inner) => [...modulesIn(inner, isModelModule), ...nestedModelFiles(inner)]);
}

/** The files that a place for models stands for: itself, its index, or else the models within. */
export function modelFilesAt(place: string): string[] {
  const entry = withExtension(place) ?? withExtension(path.join(place, 'index'));
  if (entry) return [entry];
  if (!fs.existsSync(place)) {
    throw new ConfigError(
      `The "models" of factory-jest's config is ${place}, which does not exist. ` +
        'Give the path of the module that defines the models, relative to the config file.',
    );
  }
  return [...modulesIn(place, mayBeModelModule), ...nestedModelFiles(place)];
}

/** The files that the config's `models` names by paths and globs, in that order. */
export function configuredModelFiles(root: string, models: string | readonly string[]): string[] {
  const files = [models].flat().flatMap((entry) => {
    const place = path.resolve(root, entry);
    // The index of a project starts its server, and the files beside that are configs and scripts.
    if (isInside(place, root)) return modulesIn(place, isSurelyModelModule);
    if (fs.existsSync(place) || !isDynamicPattern(entry)) return modelFilesAt(place);
    const matches = modulesNamedBy(root, entry);
    if (matches.length > 0) return matches.filter((file) => !readSourceFacts(file).isScript);
    throw new ConfigError(`No file matches "${entry}" of "models". Globs are relative to ${root}.`);
  });
  return [...new Set(files)];
}

/** Those of the usual places for models that exist. */
export function usualModelPlaces(root: string): string[] {
  const places = MODEL_PLACES.map((place) => path.join(root, place));
  return places.filter((place) => fs.existsSync(place) || withExtension(place));
}

export function surveyProject(root: string, globs?: string | readonly string[]): Survey {
  return {
    configFile: findConfigFile(root),
    factoryFiles: findFactoryFiles(root, globs),
    modelPlaces: usualModelPlaces(root),
    typed: findUp(root, ['tsconfig.json', 'jsconfig.json']) !== undefined,
  };
}
