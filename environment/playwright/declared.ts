// The config as the project wrote it. Each of Playwright's processes loads it before anything else.
import type { PlaywrightTestConfig } from '@playwright/test';
import type { Entry } from './web-servers';

export const declared: { config: PlaywrightTestConfig; entries: Entry[] } = {
  config: {},
  entries: [],
};
