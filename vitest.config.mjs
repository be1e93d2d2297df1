import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Tests in this process run the source. Those that launch a runner use the built package.
  resolve: {
    alias: [
      {
        find: /^factory-jest$/,
        replacement: fileURLToPath(new URL('src/index.ts', import.meta.url)),
      },
    ],
  },
  test: {
    include: ['test/**/*.test.{mjs,ts}'],
    exclude: ['**/node_modules/**', '**/projects/**'],
    globals: true,
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
