// The config's `webServer` entries, which we start in Playwright's place.
import type { PlaywrightTestConfig } from '@playwright/test';
import { SuiteError } from '../../src/project/run/suite-error';
import { didYouMean } from '../../src/support/suggest';
import type { ServerPorts } from './handover';
import { portOf, Ports } from './ports';

export type WebServer = Exclude<PlaywrightTestConfig['webServer'], unknown[] | undefined>;

export interface Entry {
  settings: WebServer;
  /** The one that it has without us. A queue's worker, say, has none. */
  port: number | null;
  isShared: boolean;
  /** Set if it is one project's. */
  project?: string;
}

/** Playwright gives the address of a single server with a `port` to tests that have no other. */
export function impliedBaseUrl(webServer: PlaywrightTestConfig['webServer']): string | undefined {
  const port = !Array.isArray(webServer) && webServer?.port;
  return port ? `http://localhost:${port}` : undefined;
}

function configuredPort({ url, port, env }: WebServer): number | null {
  if (url && port) throw new SuiteError('A `webServer` takes `port` or `url`, and not both.');
  if (url && !URL.canParse(url))
    throw new SuiteError(`The \`url\` of a \`webServer\` is no URL: ${JSON.stringify(url)}.`);
  return (url ? portOf(url) : Number(port ?? env?.PORT)) || null;
}

export function entriesOf(config: PlaywrightTestConfig, shared: readonly string[]): Entry[] {
  const owners = [{ ...config, name: undefined }, ...(config.projects ?? [])];
  const entries = owners.flatMap(({ webServer, name: project }) =>
    [webServer ?? []].flat().map((settings): Entry => {
      const isShared = shared.includes(settings.name!);
      return { settings, port: configuredPort(settings), isShared, project };
    }),
  );
  const names = entries.flatMap(({ settings }) => settings.name ?? []);
  for (const name of shared.filter((name) => !names.includes(name))) {
    throw new SuiteError(
      `\`shared\` lists "${name}", and no \`webServer\` has that \`name\`.${didYouMean(name, names)}`,
    );
  }
  // One that is awaited by its output alone can only be the one at `baseURL`.
  const baseUrl = config.use?.baseURL ?? '';
  if (entries.length === 1 && URL.canParse(baseUrl)) entries[0].port ??= portOf(baseUrl);
  return entries;
}

export function portsToMove(entries: Entry[]): ServerPorts {
  return entries.map(({ port, isShared }) => (isShared ? null : port));
}

/** A worker's config may have read other ports than `configured`, from variables that were moved. */
export function takePorts(
  entries: Entry[],
  config: PlaywrightTestConfig,
  configured = portsToMove(entries),
): Ports {
  const baseUrls = [config, ...(config.projects ?? [])].map(({ use }) => use?.baseURL);
  const urls = [...entries.map(({ settings }) => settings.url), ...baseUrls];
  const hosts = urls.flatMap((url) => (url && URL.canParse(url) ? new URL(url).hostname : []));
  const ports = new Ports(configured, hosts);
  ports.replace(portsToMove(entries));
  return ports;
}

/** Tests would reach a server that we did not start, which has the configured database. */
export function checkBaseUrl(baseUrl: string | undefined, entries: Entry[]): void {
  if (!baseUrl || !URL.canParse(baseUrl) || entries.some(({ port }) => port === portOf(baseUrl)))
    return;
  const lack = entries.length > 0 ? 'No `webServer` has its port' : 'The config has no `webServer`';
  throw new SuiteError(
    `The tests go to ${baseUrl}. ${lack}, and a server that is running already has the ` +
      'configured database. Add this entry, with the command that starts your server:\n\n' +
      `  webServer: { command: 'npm start', url: ${JSON.stringify(baseUrl).replaceAll('"', "'")} }\n`,
  );
}

/**
 * The models have to find the database that the servers do, so this process takes the variables on
 * which they agree. Gives the values that those had.
 */
export function borrowVariables(entries: Entry[]): Record<string, string | null> {
  const given = entries.flatMap(({ settings, isShared }) =>
    isShared ? [] : Object.entries(settings.env ?? {}),
  );
  const borrowed: Record<string, string | null> = {};
  for (const [name, value] of new Map(given)) {
    const isDisputed = given.some((other) => other[0] === name && other[1] !== value);
    const isServersOwn = /^(PORT|PATH|NODE_OPTIONS|NODE_ENV=production)(=|$)/.test(
      `${name}=${value}`,
    );
    if (value === undefined || isDisputed || isServersOwn) continue;
    borrowed[name] = process.env[name] ?? null;
    process.env[name] = value;
  }
  return borrowed;
}
