// One of Playwright's workers. It keeps its copy and its servers until it ends.
import path from 'node:path';
import type { FullConfig, FullProject, WorkerInfo } from '@playwright/test';
import { loadAhead } from '../../src/project/autoload';
import { endConnections } from '../../src/project/connections';
import { restartGuard } from '../../src/project/guard';
import { takeLock } from '../../src/project/run/lock';
import { FactoryError } from '../../src/support/factory-error';
import { failuresOf } from '../failures';
import { TestFile } from '../test-file';
import { keepOffPorts } from './configured-ports';
import { Contexts } from './contexts';
import { declared } from './declared';
import { handoverFile, readHandover, startingOnce, type Handover, type Stage } from './handover';
import type { Ports } from './ports';
import { equipRealm } from './realm';
import { Scopes } from './scopes';
import { Servers } from './servers';
import { addStage, openCopies, startFrom } from './stages';
import { takePorts } from './web-servers';

/** The projects that run before this one, at any remove. A teardown follows the setup that names it. */
function projectsBefore(name: string, config: FullConfig): string[] {
  const own = config.projects.find((project) => project.name === name)!;
  const setups = config.projects.filter(({ teardown }) => teardown === name);
  const nearest = [...own.dependencies, ...setups.map((setup) => setup.name)];
  return [...new Set(nearest.flatMap((each) => [each, ...projectsBefore(each, config)]))];
}

function isSetup({ name }: FullProject, { projects }: FullConfig): boolean {
  return projects.some(({ dependencies }) => dependencies.includes(name));
}

class Worker {
  hasStarted = false;
  readonly ports: Ports;
  readonly servers: Servers;
  readonly scopes: Scopes;
  readonly contexts: Contexts;
  private root: TestFile<object>;
  private stage: Stage | undefined;
  /** Set in a setup project. */
  private setup: { project: string; unlock(): Promise<void> } | undefined;

  /** This much has to be done as the config loads, before the first test file does. */
  constructor(private readonly handover: Handover) {
    const { plan, configuredPorts, borrowed, stages } = handover;
    this.ports = takePorts(declared.entries, declared.config, configuredPorts);
    for (const { ports } of stages) this.ports.replace(ports);
    this.ports.moveEnvironment();
    this.servers = new Servers(this.ports, borrowed);
    this.scopes = new Scopes(this.servers);
    this.contexts = new Contexts(this.ports);
    equipRealm(plan.site, plan);
    keepOffPorts(this.ports.configured);
    this.stage = stages.find(({ project }) => project === undefined);
    if (this.stage) startFrom(this.stage);
    this.root = this.newRoot();
  }

  async start({ project, config }: WorkerInfo): Promise<void> {
    this.hasStarted = true;
    const before = projectsBefore(project.name, config);
    try {
      if (isSetup(project, config))
        this.setup = {
          project: project.name,
          unlock: await takeLock(path.dirname(handoverFile()!)),
        };
      await this.goToStage(before);
      if (this.setup) {
        const everything = {};
        this.root.mark('keepsRows', everything);
        await this.root.enter('block', everything, project.name);
      }
      const projects = [undefined, project.name, ...before];
      await startingOnce(project.name, () => this.startServers(projects, config));
    } catch (error) {
      await this.end();
      throw error;
    }
  }

  async stop(): Promise<void> {
    const { scopes, servers, setup, ports } = this;
    const failures = await failuresOf(() => scopes.leaveAll());
    await servers.stop();
    if (setup) failures.push(...(await failuresOf(() => addStage(setup.project, ports.own))));
    failures.push(...(await this.end()));
    if (failures.length > 0) throw failures[0];
  }

  private newRoot(): TestFile<object> {
    return new TestFile(this.handover.plan.site.root, () => undefined, { spansFiles: true });
  }

  /** Setup projects follow each other. Any other starts where the last of its own setups ended. */
  private async goToStage(before: string[]): Promise<void> {
    const { stages } = readHandover();
    for (const { ports } of stages) this.ports.replace(ports);
    const stage = stages.findLast(({ project }) => this.setup || before.includes(project!));
    if (stage?.project === undefined) return;
    // The test file may have used a copy as it loaded, when its project was not known.
    await this.root.end();
    await endConnections();
    startFrom(stage);
    restartGuard();
    this.root = this.newRoot();
  }

  private async startServers(projects: unknown[], { configFile }: FullConfig): Promise<void> {
    const entries = declared.entries
      .filter(({ project, isShared }) => !isShared && projects.includes(project))
      .filter(({ port }, at, all) => !port || all.findLastIndex((it) => it.port === port) === at);
    await openCopies();
    await this.contexts.watch();
    const starting = this.servers.start(entries, path.dirname(configFile!));
    await Promise.all([starting, loadAhead()]);
    // A command may have begun with a program that is not Node, such as psql.
    await openCopies();
  }

  private async end(): Promise<unknown[]> {
    const failures = [
      ...(await failuresOf(() => this.root.end())),
      ...(await failuresOf(endConnections)),
    ];
    await this.setup?.unlock();
    return failures;
  }
}

let worker: Worker | undefined;

export function joinRun(): Worker {
  return (worker ??= new Worker(readHandover()));
}

export function currentWorker(): Worker {
  if (worker) return worker;
  throw new FactoryError(
    "This `test` needs factoryJest() around Playwright's whole config, with no `globalSetup` set " +
      'outside it:\n\n  export default factoryJest(defineConfig({ ... }));\n',
  );
}
