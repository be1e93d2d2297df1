import fs from 'node:fs';
import path from 'node:path';
import { findProjectRoot } from '../project/root';
import { FactoryError } from '../support/factory-error';
import { UsageError } from './command';

export type RunnerName = 'jest' | 'vitest';

interface PackageJson {
  type?: string;
  jest?: unknown;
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

export function readPackage(root: string = findProjectRoot(process.cwd())): PackageFacts {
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
export function configFileOf(root: string, tool: RunnerName | 'vite'): string | undefined {
  return EXTENSIONS.map((extension) => path.join(root, `${tool}.config.${extension}`)).find(
    (file) => fs.existsSync(file),
  );
}

/** The runner's config file that `--config` names, or else the one that the `test` script does. */
export function namedConfig(
  { root, json }: PackageFacts,
  runner: RunnerName,
  asked?: string,
): string | undefined {
  if (asked !== undefined) {
    if (!fs.existsSync(asked))
      throw new UsageError(`--config names ${asked}, which does not exist.`);
    return path.resolve(asked);
  }
  const option = new RegExp(
    String.raw`\b${runner}\b[^&|;]*?\s(?:--config|-c)[=\s]\s*(?:"([^"]+)"|'([^']+)'|([^\s&|;]+))`,
  );
  const named = option
    .exec(json.scripts?.test ?? '')
    ?.slice(1)
    .find(Boolean);
  const file = named && path.resolve(root, named);
  return file && fs.existsSync(file) ? file : undefined;
}

export function isInstalled(root: string, name: string): boolean {
  try {
    return Boolean(require.resolve(`${name}/package.json`, { paths: [root] }));
  } catch {
    return false;
  }
}

export function detectRunner(
  { root, json }: PackageFacts,
  asked?: string,
  config = '',
): RunnerName {
  const runners: RunnerName[] = ['jest', 'vitest'];
  if (asked !== undefined && !runners.includes(asked as RunnerName)) {
    throw new UsageError(`--runner is jest or vitest, not "${asked}".`);
  }
  // From the strongest sign to the weakest; the first that only one runner shows decides.
  const signs: ((name: RunnerName) => unknown)[] = [
    (name) => name === asked,
    (name) => path.basename(config).includes(name === 'jest' ? name : 'vite'),
    (name) => new RegExp(`(^|[\\s/])${name}\\b`).test(json.scripts?.test ?? ''),
    (name) => configFileOf(root, name) ?? (name === 'jest' && json.jest),
    (name) => json.devDependencies?.[name] ?? json.dependencies?.[name],
    (name) => isInstalled(root, name),
  ];
  const [runner] =
    signs.map((sign) => runners.filter(sign)).find((shown) => shown.length === 1) ?? [];
  if (runner && isInstalled(root, runner)) return runner;
  if (runner || !isInstalled(root, 'jest')) {
    throw new FactoryError(
      `${runner ?? 'Neither Jest nor Vitest'} is ${runner ? 'not ' : ''}installed. Run \`npm install --save-dev ${runner ?? 'jest'}\`.`,
    );
  }
  throw new FactoryError(
    'Both Jest and Vitest are installed. Choose with --runner jest or --runner vitest.',
  );
}
