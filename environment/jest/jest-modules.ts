import { createRequire } from 'node:module';

/**
 * Resolves one of Jest's packages as the running Jest does. Under pnpm, or beside another version
 * of Jest, neither this package nor the project would find the right one by its name.
 */
export function resolveJestModule(name: string, rootDir: string = process.cwd()): string {
  const running = Object.keys(require.cache).find((file) =>
    /[\\/]jest-runner[\\/]build[\\/]/.test(file),
  );
  if (running) return createRequire(running).resolve(name);
  const jest = require.resolve('jest', { paths: [rootDir, __dirname] });
  return createRequire(createRequire(jest).resolve('@jest/core')).resolve(name);
}
