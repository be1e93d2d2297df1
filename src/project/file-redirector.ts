// A test file's Redirector. What deals with databases is loaded when something opens one.
import { path } from '../database/builtins';
import type { Parent } from '../database/outside/children/parent';
import type { CopyDestination, RealmFacts } from '../database/outside/copy-destination';
import type { TestWork } from '../database/drivers/destination';
import { hookState } from '../database/outside/hook-state';
import type {
  Inheritance,
  ProjectDatabase,
  Redirector,
  Undecided,
} from '../database/outside/redirector';
import { noteFailedProgram, testWork } from '../database/outside/test-work';
import { isTrial } from '../database/outside/trial';
import type { Copy } from '../database/template/copy';
import { databaseSettings, hasDatabaseSettings } from '../database/template/settings';
import { isSameTarget } from '../database/template/target';
import type { Target } from '../database/store/types';
import { isOurs } from '../database/work/flow';
import { real, settlesWithin } from '../database/work/real-timers';
import { runAs } from '../scope/stack';
import type { Session } from './session';

const copyModule = (): typeof import('../database/template/copies') =>
  require('../database/template/copies');

/** In milliseconds. Work that stays busy for longer is a background job. */
const QUIET_PATIENCE = 10_000;
/** A `beforeConnect` hook may itself wait for an outside connection. */
const HOOK_PATIENCE = 2000;
const POLL = 10;
const pause = (): Promise<void> => new Promise((resolve) => real.setTimeout(resolve, POLL));

/** Kept once loaded, since a reset of the modules would have them evaluated again for each test. */
interface Databases {
  copies: Copy[];
  closeDatabases(): Promise<void>;
  settleClients(): Promise<unknown> | undefined;
  prepare(copy: Copy): Promise<void> | undefined;
}

export class FileRedirector implements Redirector {
  isLoading: boolean;
  readonly work: TestWork = testWork;
  readonly destinations = new Map<Copy, CopyDestination>();
  private readonly facts: RealmFacts;
  private loaded: Databases | undefined;
  private parent: Parent | undefined;

  constructor(
    private readonly session: Session,
    isLasting: boolean,
  ) {
    const { plan } = session;
    const key = real.process.env.FACTORY_JEST_KEY;
    this.facts = {
      isLasting,
      logins: plan?.logins && key ? { sealed: plan.logins, key } : undefined,
    };
    this.isLoading = !plan;
    if (!plan) hookState.unanswered = new Set();
  }

  copies(): Copy[] {
    return this.load()?.copies ?? [];
  }

  /** Loads what deals with databases, once the realm has any. */
  load(): Databases | undefined {
    if (this.loaded || !hasDatabaseSettings()) return this.loaded;
    const { closeDatabases } =
      require('../database/template/close') as typeof import('../database/template/close');
    const { prepare } = require('../database/isolation') as typeof import('../database/isolation');
    const { copies, settleClients } = copyModule();
    return (this.loaded = { copies, closeDatabases, settleClients, prepare });
  }

  /** Those in use come first: a name that carries the worker's id has its template's other name. */
  databases(): ProjectDatabase[] {
    const { plan } = this.session;
    const isShared = hasDatabaseSettings()
      ? databaseSettings().mode === 'configured'
      : plan?.database === 'configured';
    const all: ProjectDatabase[] = this.copies().map(({ target, location }) => ({
      target,
      copy: location,
      isShared,
    }));
    for (const { target } of plan?.templates.instances ?? []) {
      if (!all.some((known) => isSameTarget(known.target, target))) all.push({ target, isShared });
    }
    return all;
  }

  settle(): Promise<unknown> | undefined {
    const settling = this.load()?.settleClients();
    return settling && settlesWithin(settling, HOOK_PATIENCE);
  }

  destination(target: Target): CopyDestination {
    if (!hasDatabaseSettings()) (require('./guard') as typeof import('./guard')).startGuard();
    this.load();
    const copy = copyModule().copyFor(target);
    let destination = this.destinations.get(copy);
    if (!destination) {
      const { CopyDestination } =
        require('../database/outside/copy-destination') as typeof import('../database/outside/copy-destination');
      this.destinations.set(copy, (destination = new CopyDestination(copy, this.facts)));
    }
    return destination;
  }

  undecided(): Undecided | undefined {
    const isOpen = (): boolean => this.isLoading || this.databases().length === 0;
    if (!isOpen() && !isTrial()) return undefined;
    return {
      during: this.isLoading ? 'loading' : 'tests',
      folder: () => this.mailboxes().mailbox.folder,
      wait: async (isKnown, milliseconds) => {
        if (this.isLoading && !hasDatabaseSettings()) this.readConfig();
        for (let left = milliseconds; left > 0 && isOpen() && !isKnown(); left -= POLL)
          await pause();
      },
    };
  }

  readonly isOwnWork = isOurs;

  detached<Result>(open: () => Result): Result {
    return runAs(undefined, open);
  }

  startChild<Result>(blocks: boolean, start: (inheritance?: Inheritance) => Result): Result {
    const databases = this.databases().filter(({ target }) => target.database !== ':memory:');
    const undecided = this.undecided()?.during;
    if (databases.length === 0 && !undecided) return start();
    const parent = this.mailboxes();
    parent.expect(databases.map(({ target }) => target));
    const inheritance: Inheritance = {
      databases,
      mailbox: parent.mailbox.folder,
      pid: real.process.pid,
      key: this.facts.logins?.key,
      undecided,
    };
    return blocks ? parent.blockedBy(() => start(inheritance)) : start(inheritance);
  }

  copyForProgram(target: Target, isClient: boolean): string | undefined {
    return this.destination(target).locateForProgram(isClient);
  }

  readonly noteFailedProgram = noteFailedProgram;

  /** Lets work that nobody awaits come to an end, since building the template closes its connections. */
  async endLoading(): Promise<void> {
    this.isLoading = false;
    const isBusy = (): boolean => [...(hookState.unanswered ?? [])].some((it) => !it.destroyed);
    for (let left = QUIET_PATIENCE; left > 0 && isBusy(); left -= POLL) await pause();
    hookState.unanswered = undefined;
  }

  async endFile(): Promise<void> {
    if (!this.facts.isLasting) {
      this.parent?.close();
      // Vitest's vm pools keep this object for the worker's next file.
      this.parent = undefined;
    }
    await this.load()?.closeDatabases();
  }

  /** Its failure is reported where the project is prepared. */
  private readConfig(): void {
    // By its path, which keeps it out of what every test file loads.
    const { readConfig } = require(
      require.resolve('./prepare/read-config'),
    ) as typeof import('./prepare/read-config');
    readConfig(this.session.site.root, this.session.loader).catch(() => undefined);
  }

  private mailboxes(): Parent {
    const { Parent } =
      require('../database/outside/children/parent') as typeof import('../database/outside/children/parent');
    const folder = path.join(this.session.site.cacheDir, 'children');
    return (this.parent ??= new Parent(folder, (target) => this.destination(target)));
  }
}
