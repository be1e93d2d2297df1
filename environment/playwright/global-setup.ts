// The run, in Playwright's main process. The project's own global setups and teardowns run here as a
// worker's tests do: on a copy, with servers of their own.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FullConfig } from '@playwright/test';
import { hookState } from '../../src/database/outside/hook-state';
import { loadAhead } from '../../src/project/autoload';
import { endConnections } from '../../src/project/connections';
import { startRun } from '../../src/project/run/start-run';
import { SuiteError } from '../../src/project/run/suite-error';
import type { Plan } from '../../src/project/session';
import { FactoryError } from '../../src/support/factory-error';
import { failuresOf } from '../failures';
import { TestFile } from '../test-file';
import { keepOffPorts } from './configured-ports';
import { Contexts } from './contexts';
import { declared } from './declared';
import { writeHandover } from './handover';
import { playwrightLauncher } from './launcher';
import { equipRealm, loader } from './realm';
import { Servers } from './servers';
import { startShared } from './shared-servers';
import { addStage, openCopies } from './stages';
import { borrowVariables, checkBaseUrl, portsToMove, takePorts } from './web-servers';

type Step = () => unknown;
type Hook = (config: FullConfig) => unknown;

function checkDatabases({ database, templates: { templates } }: Plan): void {
  if (database === 'configured') {
    throw new SuiteError(
      "Under `database: 'configured'` a server would write to the configured database. Remove that setting.",
    );
  }
  if (templates.length === 0) {
    throw new SuiteError(
      'factory-jest has found no database, so it could not keep a server off it. Set `models` or ' +
        '`databaseUrl` in factory-jest.config.',
    );
  }
  if (templates.every(({ target }) => target.database === ':memory:')) {
    throw new SuiteError(
      "A server cannot see the tests' `:memory:` database. Give the database a path, for example " +
        "through a variable in the server's `env`.",
    );
  }
}

async function loadHook(name: string, configFile: string): Promise<Hook> {
  const local = path.resolve(path.dirname(configFile), name);
  const file = fs.existsSync(local) ? local : createRequire(configFile).resolve(name);
  const exported = (await loader.load(file)) as Hook & { default?: Hook };
  const hook = exported?.default ?? exported;
  if (typeof hook === 'function') return hook;
  throw new FactoryError(`${file} must export a single function.`);
}

/** `undos` gets the step that undoes each part, as that part begins. */
async function start(config: FullConfig, undos: Step[]): Promise<void> {
  const { entries, config: own } = declared;
  const [configFile, folder] = [config.configFile!, path.dirname(config.configFile!)];
  const projects = config.filteredProjects ?? config.projects;
  for (const { use } of projects) checkBaseUrl(use.baseURL, entries);

  // In UI mode this process goes on to another run.
  const variables = { ...process.env };
  undos.push(() => {
    for (const name of Object.keys(process.env)) if (!(name in variables)) delete process.env[name];
    Object.assign(process.env, variables);
  });
  const borrowed = borrowVariables(entries);
  const { plan, advice, end } = await startRun(playwrightLauncher(configFile, own));
  undos.push(end);
  if (advice) console.error(advice);
  checkDatabases(plan);

  const runFolder = fs.mkdtempSync(path.join(plan.site.cacheDir, 'playwright-'));
  undos.push(() => fs.rmSync(runFolder, { recursive: true, force: true }));
  const isInteractive = process.argv.some((word) => /^(--ui|test-server)/.test(word));
  const handover = {
    plan,
    borrowed,
    isInteractive,
    configuredPorts: portsToMove(entries),
    stages: [],
  };
  writeHandover(handover, path.join(runFolder, 'run.json'));
  equipRealm(plan.site, plan);
  const root = new TestFile(plan.site.root, () => undefined, { spansFiles: true });
  undos.push(
    () => (hookState.redirector = undefined),
    endConnections,
    () => root.end(),
  );

  const ports = takePorts(entries, own);
  const isNeeded = ({ project }: (typeof entries)[0]): boolean =>
    project === undefined ||
    projects.some(({ name, dependencies }) => [name, ...dependencies].includes(project));
  const shared = entries.filter((entry) => entry.isShared && isNeeded(entry));
  undos.push(await startShared(new Servers(ports, borrowed), shared, { plan, folder, runFolder }));

  const [setups, teardowns] = [own.globalSetup, own.globalTeardown].map((it) => [it ?? []].flat());
  if (setups.length + teardowns.length === 0) return;
  const servers = new Servers(ports, borrowed);
  const moved = config.projects.map((it) => ({ ...it, use: ports.inAddresses(it.use) }));
  const run = async (name: string): Promise<unknown> =>
    (await loadHook(name, configFile))({ ...config, projects: moved });
  const withServers = async (work: () => Promise<unknown>): Promise<void> => {
    await openCopies();
    await servers.start(
      entries.filter((it) => !it.isShared && it.project === undefined),
      folder,
    );
    await work().finally(() => servers.stop());
  };
  ports.moveEnvironment();
  keepOffPorts(ports.configured);
  undos.push(await new Contexts(ports).watch());
  await loadAhead();

  const lastSteps: Step[] = teardowns.map((name) => () => run(name)).reverse();
  undos.push(() => lastSteps.length > 0 && withServers(() => undoAll(lastSteps)));
  if (setups.length > 0) {
    await withServers(async () => {
      for (const name of setups) {
        const result = await run(name);
        if (typeof result === 'function') lastSteps.push(result as Step);
      }
    });
  }
  await addStage(undefined, ports.own);
}

/** Takes every step, the last first, and then throws the first failure. */
async function undoAll(steps: Step[]): Promise<void> {
  const failures: unknown[] = [];
  for (const step of steps.splice(0).reverse()) failures.push(...(await failuresOf(step)));
  if (failures.length > 0) throw failures[0];
}

export default async function globalSetup(config: FullConfig): Promise<Step> {
  const undos: Step[] = [];
  await start(config, undos).catch(async (error: unknown) => {
    await undoAll(undos).catch(() => undefined);
    throw error;
  });
  return () => undoAll(undos);
}
