// The project is prepared by a second Playwright, so that it loads as its tests will load it. That
// one has no tests and no servers, only a global setup.
import path from 'node:path';
import type { PlaywrightTestConfig } from '@playwright/test';
import { REQUEST_VARIABLE, type Request } from '../../src/project/prepare/messages';
import { findConfigFile, findProjectRoot } from '../../src/project/root';
import type { Launcher } from '../../src/project/run/launcher';

export interface PlaywrightPayload {
  /** The arguments of `playwright test`. */
  args: string[];
}

/** The back end may be a project of its own, in the folder where its server runs. */
function rootOf(own: string, { webServer = [] }: PlaywrightTestConfig): string {
  const folders = [own, ...[webServer].flat().map(({ cwd = '' }) => path.resolve(own, cwd))];
  return folders.find((folder) => findConfigFile(findProjectRoot(folder))) ?? own;
}

export function playwrightLauncher(configFile: string, config: PlaywrightTestConfig): Launcher {
  const given = process.argv.flatMap((word) => word.split(/(?<=^--tsconfig)=/));
  const at = given.indexOf('--tsconfig');
  const args = ['--config', configFile, ...(at < 0 ? [] : given.slice(at, at + 2))];
  const payload: PlaywrightPayload = { args };
  return {
    name: path.basename(configFile),
    rootDir: rootOf(path.dirname(configFile), config),
    settings: JSON.stringify([args, config.tsconfig, config.build]),
    script: path.join(__dirname, 'preparing-process.js'),
    payload,
    cache: true,
  };
}

export function preparingConfig({ tsconfig, build }: PlaywrightTestConfig): PlaywrightTestConfig {
  const { site } = JSON.parse(process.env[REQUEST_VARIABLE]!) as Request;
  return {
    tsconfig,
    build,
    globalSetup: require.resolve('./preparing-setup'),
    // Playwright empties it.
    outputDir: path.join(site.cacheDir, 'no-results'),
    captureGitInfo: { commit: false, diff: false },
    reporter: 'null',
  };
}
