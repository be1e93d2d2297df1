import path from 'node:path';
import { globSync } from 'tinyglobby';

export const MODULES = '*.{js,cjs,mjs,ts,cts,mts}';

/** The application's own modules: no tests, dependencies or build output. */
export function applicationSources(root: string): string[] {
  const ignore = [
    '**/node_modules/**',
    '{dist,build,out,coverage,test,tests,spec}/**',
    '**/__{tests,mocks}__/**',
    '**/*.{test,spec,d}.*',
  ];
  return globSync(`**/${MODULES}`, { cwd: root, absolute: true, ignore })
    .map((file) => path.resolve(file))
    .sort();
}
