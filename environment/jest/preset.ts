import path from 'node:path';
import { pathPattern } from '../path-pattern';
import { widenSearch } from './search-internals';

function isInstalled(name: string): boolean {
  try {
    require.resolve(name, { paths: [__dirname, process.cwd()] });
    return true;
  } catch {
    return false;
  }
}

function typescriptTransformer(): string {
  if (isInstalled('ts-jest')) return require.resolve('./ts-jest-transformer');
  return isInstalled('@swc/jest') ? '@swc/jest' : 'babel-jest';
}

/** A linked copy of this package lies outside node_modules, and Jest would take it for source. */
function ignoreLinkedCopy(): Partial<
  Record<'transformIgnorePatterns' | 'coveragePathIgnorePatterns', string[]>
> {
  const dist = path.resolve(__dirname, '../..');
  if (dist.split(path.sep).includes('node_modules')) return {};
  const patterns = ['/node_modules/', '\\.pnp\\.[cm]?js$', pathPattern(dist)];
  return { transformIgnorePatterns: patterns, coveragePathIgnorePatterns: patterns };
}

const preset = {
  ...ignoreLinkedCopy(),
  testEnvironment: require.resolve('./environment'),
  runtime: require.resolve('./runtime'),
  globalSetup: require.resolve('./global-setup'),
  globalTeardown: require.resolve('./global-teardown'),
  setupFiles: [require.resolve('./sandbox/early')],
  setupFilesAfterEnv: [require.resolve('./setup')],
  // Jest tries the user's own patterns first. It finds its own babel-jest for the first pattern
  // that matches `a.js` and the first that matches `a.ts`.
  transform: {
    '\\.[cm]?tsx?$': typescriptTransformer(),
    '\\.[cm]?jsx?$': 'babel-jest',
  },
};

widenSearch((graph, changed) => require('./related-tests').usersOfChangedFactories(graph, changed));

export = preset;
