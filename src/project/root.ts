import fs from 'node:fs';
import path from 'node:path';
import { ConfigError } from '../config/validate';

const CONFIG_NAMES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map(
  (extension) => `factory-jest.config.${extension}`,
);

/** The nearest folder, from `start` upwards, that holds one of `names`. */
export function findUp(start: string, names: readonly string[]): string | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (names.some((name) => fs.existsSync(path.join(folder, name)))) return folder;
    if (folder === path.dirname(folder)) return undefined;
  }
}

/** A runner's root may lie below the project's, as NestJS's `rootDir: 'src'` does. */
export function findProjectRoot(runnerRoot: string): string {
  return findUp(runnerRoot, [...CONFIG_NAMES, 'package.json']) ?? runnerRoot;
}

export function findConfigFile(root: string): string | undefined {
  const names = CONFIG_NAMES.filter((name) => fs.existsSync(path.join(root, name)));
  if (names.length > 1) {
    throw new ConfigError(`${root} has both ${names.join(' and ')}. Keep one of them.`);
  }
  return names.length === 0 ? undefined : path.join(root, names[0]);
}

/** Beside this package, because a runner may make a nearer node_modules for caches of its own. */
export function findCacheRoot(root: string): string | undefined {
  const owner = findUp(root, ['node_modules/factory-jest']) ?? findUp(root, ['node_modules']);
  return owner && path.join(owner, 'node_modules', '.cache', 'factory-jest');
}

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}
