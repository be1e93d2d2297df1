import type { Config } from '../config/config';
import type { Site, TemplateRecord } from '../database';
import { loading } from '../orm/loading';
import type { MadeFixtures } from '../setup/fixtures';
import { realmState } from '../support/realm-state';

/** What the preparing process found out, and all that a worker needs to know. Plain JSON. */
export interface Plan {
  site: Site;
  database: 'scratch' | 'configured';
  isolation?: Config['isolation'];
  undo?: Config['undo'];
  databaseIds?: Config['databaseIds'];
  templates: TemplateRecord;
  /** Whether the config says where the tables come from. */
  hasSchemaSetting?: boolean;
  /** The logins to the templates' servers, sealed for this run. */
  logins?: string;
  derive: boolean;
  tables?: Config['tables'];
  fastLoading: boolean;
  faker?: boolean;
  explainFailures?: boolean;
  sequences: 'rewind' | 'keep';
  /** The config file, when its `models` is a function that each test file has to call. */
  modelsFunctionFile?: string;
  /** The models' and the factories' modules, in order of loading. */
  files: string[];
  /** What the template's seed and fixtures left behind. */
  fixtures: MadeFixtures;
  typesFile?: string;
  /** The runner's main process, where the run lasts for one test file alone. */
  runnerPid?: number;
}

/** Loads a project's module as its tests would: with their transforms, aliases and mocks. */
export interface Loader {
  load(file: string): unknown;
  /** Whether `load` gives this file's exports at once, rather than a promise of them. */
  isSync(file: string): boolean;
}

/** One test file's, or the preparing process's, link to the run. */
export interface Session {
  site: Site;
  workerId: number;
  loader: Loader;
  /** The preparing process has none yet. */
  plan?: Plan;
}

const slot = realmState<{ session?: Session }>('session', () => ({}));

export function currentSession(): Session | undefined {
  return slot.session;
}

export function setSession(session: Session): void {
  slot.session = session;
  loading.load = (file) => session.loader.load(file);
  loading.findsDatabases = !session.plan;
}

/** Whether the project can be loaded at its first use, in the middle of a synchronous `build`. */
export function loadsOnDemand(plan: Plan, loader: Loader): boolean {
  return !plan.modelsFunctionFile && plan.files.every((file) => loader.isSync(file));
}
