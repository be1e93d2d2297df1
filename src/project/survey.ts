import fs from 'node:fs';
import path from 'node:path';
import { convertPathToPattern, globSync } from 'tinyglobby';
import { ConfigError } from '../config/validate';
import { findConfigFile, findUp } from './root';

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

export function findFactoryFiles(root: string, globs?: string | readonly string[]): string[] {
  if (globs === undefined) {
    const files = [...modulesMatching(root, FACTORY_FOLDERS), ...scatteredFactoryFiles(root)];
    return [...new Set(files)].sort();
  }
  const patterns = [globs].flat().map((glob) => {
    // A plain path may hold characters that mean something in a glob.
    if (fs.existsSync(path.resolve(root, glob))) return convertPathToPattern(glob);
    return path.sep === '\\' ? glob.replaceAll('\\', '/') : glob;
  });
  return modulesMatching(root, patterns).sort();
}

function withExtension(stem: string): string | undefined {
  return [stem, ...EXTENSIONS.map((extension) => stem + extension)].find(isFile);
}

/** The files that a place for models stands for: itself, its index, or else all that it holds. */
export function modelFilesAt(place: string): string[] {
  const entry = withExtension(place) ?? withExtension(path.join(place, 'index'));
  if (entry) return [entry];
  if (!fs.existsSync(place)) {
    throw new ConfigError(
      `The "models" of factory-jest's config is ${place}, which does not exist. ` +
        'Give the path of the module that defines the models, relative to the config file.',
    );
  }
  const names = fs.readdirSync(place).filter(isModule).sort();
  return names.map((name) => path.join(place, name));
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
