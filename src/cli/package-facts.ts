import fs from 'node:fs';
import path from 'node:path';
import { findUp } from '../project/root';
import { FactoryError } from '../support/factory-error';

interface PackageJson {
  type?: string;
  jest?: unknown;
  mocha?: unknown;
  babel?: unknown;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export interface PackageFacts {
  root: string;
  json: PackageJson;
  /** Whether Node takes the package's `.js` files for ES modules. */
  esm: boolean;
}

const EXTENSIONS = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'json'];

/** The package that a folder lies in. */
export function readPackage(folder: string): PackageFacts {
  const root = findUp(folder, ['package.json']) ?? folder;
  const file = path.join(root, 'package.json');
  let json: PackageJson;
  try {
    json = JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new FactoryError(
      `${file} cannot be read: ${(error as Error).message}\nRun the command in a project's folder.`,
    );
  }
  return { root, json, esm: json.type === 'module' };
}

/** The `jest.config.*`, `vitest.config.*` or `vite.config.*` of a folder. */
export function configFileOf(root: string, tool: string): string | undefined {
  return EXTENSIONS.map((extension) => path.join(root, `${tool}.config.${extension}`)).find(
    (file) => fs.existsSync(file),
  );
}

function manifestOf(root: string, name: string): string | undefined {
  // A package's `exports` may hide its package.json from `require.resolve`.
  const inModules = path.join('node_modules', name, 'package.json');
  const owner = findUp(root, [inModules]);
  if (owner) return path.join(owner, inModules);
  try {
    return require.resolve(`${name}/package.json`, { paths: [root] });
  } catch {
    return undefined;
  }
}

export const isInstalled = (root: string, name: string): boolean => Boolean(manifestOf(root, name));

export function majorVersionOf(root: string, name: string): number | undefined {
  const file = manifestOf(root, name);
  return file ? parseInt(JSON.parse(fs.readFileSync(file, 'utf8')).version) : undefined;
}

/** Whether the package of a folder lists a dependency, or the workspace around it does. */
export function declares(folder: string, name: string): boolean {
  const owner = findUp(folder, ['package.json']);
  if (!owner) return false;
  const { dependencies, devDependencies } = readPackage(owner).json;
  if (name in { ...dependencies, ...devDependencies }) return true;
  return owner !== path.dirname(owner) && declares(path.dirname(owner), name);
}
