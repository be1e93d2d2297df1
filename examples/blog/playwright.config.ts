import { defineConfig } from '@playwright/test';
import { factoryJest } from 'factory-jest/playwright';

export default factoryJest(
  defineConfig({
    // Jest takes every *.spec.ts and *.test.ts for its own.
    testMatch: 'e2e/*.e2e.ts',
    fullyParallel: true,
    webServer: { command: 'npm start', url: 'http://127.0.0.1:3000/posts' },
    use: {
      baseURL: 'http://127.0.0.1:3000',
      // Without CHROMIUM, it is the one that `npx playwright install chromium` downloads.
      launchOptions: { executablePath: process.env.CHROMIUM },
    },
  }),
);
