// One server from its start to its end, and what to say when it fails.
import { setTimeout as delay } from 'node:timers/promises';
import { startChildrenWith } from '../../src/database/outside/children/inherit';
import type { Inheritance } from '../../src/database/outside/redirector';
import { describeTarget } from '../../src/database/template/target';
import { settlesWithin } from '../../src/database/work/real-timers';
import { SuiteError } from '../../src/project/run/suite-error';
import { currentSession } from '../../src/project/session';
import type { NodeProcess } from './channel';
import { isListening, statusAt } from './probes';
import { ServerProcess } from './server-process';
import type { Entry, WebServer } from './web-servers';

/** In milliseconds. */
const [DEFAULT_TIMEOUT, POLL, NOTICE_PATIENCE] = [60_000, 25, 2000];

const SHARE_IT = 'If it does not use the database, give it a `name` and list that in `shared`';

export class Server {
  process: ServerProcess | undefined;
  private lastStatus = 0;

  /** `settings` and `port` are the entry's, as they are for this worker. */
  constructor(
    private readonly entry: Entry,
    private readonly settings: WebServer,
    private readonly port: number | null,
    private readonly processes: () => NodeProcess[],
  ) {}

  async start(inheritance: Partial<Inheritance>): Promise<void> {
    const { port: configured, isShared } = this.entry;
    const wasTaken = !!configured && (await isListening(configured));
    if (wasTaken && isShared) {
      throw this.failure(
        `cannot start, because port ${configured} is in use`,
        'Stop what listens there. It is not reused, since it may have the configured database.',
      );
    }
    this.process = startChildrenWith(inheritance, () => new ServerProcess(this.settings));
    const { url, port, wait, timeout } = this.settings;
    const [isAwaited, limit] = [Boolean(url ?? port ?? wait), timeout || DEFAULT_TIMEOUT];
    if (isAwaited) await this.untilReady(limit, wasTaken || isShared ? null : configured);
    if (!isShared) await this.checkIsNode(isAwaited ? NOTICE_PATIENCE : limit);
  }

  /** Rejects if it has exited. */
  async check(): Promise<void> {
    const { process } = this;
    if (!process) return;
    this.checkDatabase();
    // npm and the shell end a moment after the process that they started.
    const listeners = this.processes().filter(({ ports }) => ports.includes(this.port!));
    if (listeners.length > 0 && listeners.every(({ socket }) => socket.destroyed))
      await settlesWithin(process.ended, NOTICE_PATIENCE);
    // One with no port may have had a single job, such as a build.
    if (!process.ending || (!this.port && process.ending.endsWith('status 0'))) return;
    const isRestarted = !this.entry.isShared;
    throw this.failure(
      `${process.ending} while the tests were running`,
      `Mend what its output shows.${isRestarted ? ' The next test gets a new one.' : ''}`,
    );
  }

  private failure(what: string, fix: string): Error {
    const { name, command } = this.entry.settings;
    const output = this.process?.output.all.trim();
    const printed = output
      ? `Its output:\n\n${output.replace(/^/gm, '| ')}`
      : 'It printed nothing.';
    const title = name ? `"${name}" (\`${command}\`)` : `\`${command}\``;
    const error = new SuiteError(`The server ${title} ${what}. ${fix}\n\n${printed}\n`);
    // Playwright would take the frames in that output for the test's.
    return Object.assign(error, { stack: '' });
  }

  /** `unwanted` is a port that was free, and on which it would listen if it ignored `PORT`. */
  private async untilReady(timeout: number, unwanted: number | null): Promise<void> {
    const process = this.process!;
    const signal = AbortSignal.timeout(timeout);
    while (!(await this.isReady(signal))) {
      const { ending, output } = process;
      this.checkDatabase();
      const isInUse = new RegExp(`EADDRINUSE.*\\b${this.entry.port}\\b`).test(output.all);
      if (
        (ending && isInUse && !this.entry.isShared) ||
        (unwanted && (await isListening(unwanted)))
      )
        throw this.ignoresPort(`${this.entry.port}`);
      if (ending) {
        throw this.failure(
          `${ending} before it was ready`,
          'Mend what its output shows. Each worker runs the command in the same folder, so a ' +
            'build belongs before `playwright test`.',
        );
      }
      if (signal.aborted) throw this.timedOut(timeout);
      await delay(this.lastStatus ? 10 * POLL : POLL);
    }
  }

  private checkDatabase(): void {
    // A process that the refusal has ended at once could only print it.
    const printed = /factory-jest refused "(.*)", which is not/.exec(this.process!.output.all)?.[1];
    const refused = this.processes().find((each) => each.refused)?.refused ?? printed;
    if (!refused) return;
    const own = currentSession()!.plan!.templates.templates.map(({ target }) =>
      describeTarget(target),
    );
    throw this.failure(
      `was kept from "${refused}": the tests have ${own.join(' and ')}`,
      "Put the variables that choose the database, such as NODE_ENV, in the server's `env`, where " +
        'the tests get them too. If it uses both, list that one in `databaseUrl` in factory-jest.config.',
    );
  }

  private async isReady(signal: AbortSignal): Promise<boolean> {
    const { url, port, ignoreHTTPSErrors } = this.settings;
    if (this.process!.hasSaidReady) return true;
    if (!url) return !!port && isListening(port);
    const status = await statusAt(url, { ignoreHTTPSErrors, signal });
    this.lastStatus = status || this.lastStatus;
    return status >= 200 && status < 404;
  }

  private async checkIsNode(patience: number): Promise<void> {
    const isOurs = ({ ports }: NodeProcess): boolean => !this.port || ports.includes(this.port);
    for (let left = patience; left > 0; left -= POLL) {
      if (this.processes().some(isOurs)) return;
      if (this.process!.ending) return this.check();
      await delay(POLL);
    }
    // What it printed may have come before it listened.
    if (this.port && this.processes().length > 0 && !(await isListening(this.port))) {
      if (this.portsInUse().length === 0) return;
      throw this.ignoresPort(this.portsInUse().join(' and '));
    }
    throw this.failure(
      'is not a Node process that factory-jest can follow, so it cannot be kept to the copy of the ' +
        'database',
      `Start it with Node, on this machine and outside any container. ${SHARE_IT}.`,
    );
  }

  private portsInUse(): number[] {
    return this.processes().flatMap(({ ports }) => ports);
  }

  private ignoresPort(instead: string): Error {
    return this.failure(
      `ignores PORT: it was given ${this.port}, and took ${instead}`,
      'Each worker needs a port of its own. Have it listen on `process.env.PORT`, or name port ' +
        `${this.entry.port} in its \`command\` or \`env\`, where that is replaced. ${SHARE_IT}.`,
    );
  }

  private timedOut(timeout: number): Error {
    const ports = this.portsInUse();
    if (this.port && ports.length > 0 && !ports.includes(this.port) && !this.entry.isShared)
      return this.ignoresPort(ports.join(' and '));
    const { lastStatus, settings } = this;
    const answer = lastStatus ? `: ${settings.url} answers with status ${lastStatus}` : '';
    return this.failure(
      `was not ready within ${timeout} ms${answer}`,
      'Check its `url`, or raise its `timeout`.',
    );
  }
}
