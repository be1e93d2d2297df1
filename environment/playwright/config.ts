import type { PlaywrightTestConfig } from '@playwright/test';
import { REQUEST_VARIABLE } from '../../src/project/prepare/messages';
import { SuiteError } from '../../src/project/run/suite-error';
import { declared } from './declared';
import { handoverFile } from './handover';
import { preparingConfig } from './launcher';
import { protectListing } from './realm';
import { entriesOf, impliedBaseUrl } from './web-servers';
import { joinRun } from './worker';
import { refusingPlainTest } from './wrong-import';

export interface Options {
  /** The servers, by `name`, that are started once for the run. They cannot use the database. */
  shared?: readonly string[];
}

function checkArguments(config: unknown, options: Options): void {
  if (typeof config !== 'object' || !config) {
    throw new SuiteError("factoryJest() takes Playwright's config: factoryJest({ webServer }).");
  }
  const { shared = [], ...others } = options ?? {};
  if (!Array.isArray(shared) || Object.keys(others).length > 0) {
    throw new SuiteError(
      "The one option of factoryJest() is `shared`, a list of servers' names: { shared: ['mail'] }.",
    );
  }
}

/** Playwright starts no server itself, and runs the project's global setups through ours. */
function takenOver(config: PlaywrightTestConfig): PlaywrightTestConfig {
  const { webServer, projects, use } = config;
  const dependencies = projects?.flatMap(({ dependencies = [] }) => dependencies);
  return {
    ...config,
    use: { ...use, baseURL: use?.baseURL ?? impliedBaseUrl(webServer) },
    webServer: undefined,
    globalSetup: require.resolve('./global-setup'),
    globalTeardown: undefined,
    projects: projects?.map(({ webServer: own, ...project }) => ({
      ...project,
      ...(own && { use: { baseURL: use?.baseURL ?? impliedBaseUrl(own), ...project.use } }),
      // Each worker of a setup project goes on from where the last one ended.
      ...(dependencies!.includes(project.name!) && { workers: 1 }),
    })),
  };
}

/**
 * Gives each of Playwright's workers its own servers, on its own copy of the database.
 *
 * @example
 * export default factoryJest(
 *   defineConfig({ webServer: { command: 'npm start', url: 'http://127.0.0.1:3000' } }),
 * );
 */
export function factoryJest<Config extends PlaywrightTestConfig>(
  config: Config,
  options: Options = {},
): Config {
  checkArguments(config, options);
  if (process.env[REQUEST_VARIABLE]) return preparingConfig(config) as Config;
  Object.assign(declared, { config, entries: entriesOf(config, options?.shared ?? []) });
  const own = takenOver(config);
  if (!process.env.TEST_WORKER_INDEX || !handoverFile()) return (protectListing(), own as Config);

  const { ports } = joinRun();
  const forWorker = <Owner extends Pick<PlaywrightTestConfig, 'use'>>(owner: Owner): Owner => ({
    ...owner,
    use: refusingPlainTest(ports.inAddresses(owner.use), own.use),
  });
  return { ...forWorker(own), projects: own.projects?.map(forWorker) } as Config;
}
