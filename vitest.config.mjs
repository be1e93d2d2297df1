import os from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { SlowestFirst } from './test/support/slowest-first.mjs';

// Every process that a test starts would parse these certificates, which takes longer than Node's
// own start. No test uses TLS.
delete process.env.NODE_EXTRA_CA_CERTS;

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
    // Transforming the source takes longer than most files' tests.
    experimental: { fsModuleCache: true },
    setupFiles: 'test/support/lazy-requires.mjs',
    // One more than the cores, since some tests wait. More than four exhaust a server's connections.
    maxWorkers: Math.min(os.availableParallelism() + 1, 4),
    sequence: { sequencer: SlowestFirst },
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
