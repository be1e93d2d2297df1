// Loaded into each Node process of a server, before the application. It says where the process
// listens, keeps a finished test's requests from writing, and ends the server when its worker is gone.
import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe } from 'node:diagnostics_channel';
import type { ServerResponse } from 'node:http';
import net from 'node:net';
import readline from 'node:readline';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { inspect } from 'node:util';
import type { Redirector } from '../../src/database/outside/redirector';
import type { Briefing, Notice, Order } from './channel';
import { keepOffPorts } from './configured-ports';

/** In milliseconds: how long a test's requests get to end, once it has. */
const PATIENCE = 1000;
const LEFTOVER =
  'factory-jest refused this write: it belongs to a request of a test that has ended. If it is ' +
  "the server's own background work, start that as the server starts.";

const NOT_AN_APPLICATIONS = /^(|postgres|template1|mysql|information_schema)$|node_modules/;

/** The requests of one of the worker's scopes. */
interface Requests {
  hasEnded: boolean;
  outer?: Requests;
  /** Set where the scope's rows are kept: its work goes on until the outer one ends. */
  isKept?: boolean;
}

const hasEnded = (requests?: Requests): boolean =>
  !!requests && (requests.isKept ? hasEnded(requests.outer) : requests.hasEnded);

function followRequests(redirector: Redirector): (order: Order) => Promise<void> {
  const origin = new AsyncLocalStorage<Requests | undefined>();
  const open = new Set<ServerResponse>();
  let current: Requests = { hasEnded: false };
  subscribe('http.server.request.start', (message) => {
    const { response } = message as { response: ServerResponse };
    origin.enterWith(current);
    open.add(response.once('finish', () => open.delete(response)));
  });
  redirector.whyNoWrite = () => (hasEnded(origin.getStore()) ? LEFTOVER : undefined);
  // A pool's connection goes on to serve other requests than the one that opened it.
  redirector.detached = (callbacks) => origin.run(undefined, callbacks);
  // A stream has sent its headers, and may never end.
  const isAtWork = (): boolean => [...open].some(({ headersSent }) => !headersSent);

  return async (order) => {
    // A request that was sent before this order takes one turn to be accepted, and one to be read.
    await nextTurn();
    await nextTurn();
    for (const start = performance.now(); isAtWork() && performance.now() - start < PATIENCE;)
      await delay(2);
    open.clear();
    if (order === 'begin') return void (current = { hasEnded: false, outer: current });
    // A process that has started since knows of no scope around this one.
    current.outer ??= { hasEnded: false };
    Object.assign(current, { hasEnded: true, isKept: order === 'keep' });
    current = current.outer;
  };
}

/**
 * A server whose command chooses another database than the tests' models do would serve that one.
 * Once it has opened the project's, it may use any other.
 */
function refuseOtherDatabases(redirector: Redirector, onRefusal: (database: string) => void): void {
  const { destination } = redirector;
  const kindOf = (dialect: string): string => dialect.replace('mariadb', 'mysql');
  let hasOpenedOwn = false;
  redirector.destination = (target) => {
    const copy = destination(target);
    const { track } = copy;
    if (!Object.hasOwn(copy, 'track'))
      copy.track = (connection) => ((hasOpenedOwn = true), track.call(copy, connection));
    return copy;
  };
  redirector.checkOther = (dialect, database) => {
    const isAlike = redirector
      .databases()
      .some(({ target }) => kindOf(target.dialect) === kindOf(dialect));
    if (hasOpenedOwn || !isAlike || NOT_AN_APPLICATIONS.test(database)) return;
    onRefusal(database);
    throw new Error(`factory-jest refused "${database}", which is not the tests' database.`);
  };
}

/** Work that nobody awaits has nobody to catch its refusal or its lost transaction, which would end the server. */
function surviveRefusals(redirector: Redirector): void {
  const emit = process.emit.bind(process) as (event: string, ...details: unknown[]) => boolean;
  const isOurs = (error: unknown): boolean =>
    !!redirector.whyNoWrite!() ||
    /factory-jest (refused this write|closed this connection)/.test(inspect(error));
  process.emit = ((event: string, ...details: unknown[]) =>
    (/^(unhandledRejection|uncaughtException)$/.test(event) && isOurs(details[0])) ||
    emit(event, ...details)) as typeof process.emit;
}

/** The server was started as a process group of its own, so this reaches npm and the shell too. */
function endServer(): void {
  process.kill(process.platform === 'win32' ? process.pid : 0, 'SIGKILL');
}

export function start(
  { address, server, isShared, configured }: Briefing,
  redirector: Redirector,
): void {
  const channel = net.connect(address).unref();
  const tell = (notice: Omit<Notice, 'server'>): void =>
    void channel.write(`${JSON.stringify({ server, ...notice })}\n`);
  channel.on('error', () => {}).on('close', endServer);
  tell({});

  const { listen } = net.Server.prototype;
  net.Server.prototype.listen = function (this: net.Server, ...args: unknown[]) {
    this.once('listening', () => tell({ port: (this.address() as net.AddressInfo)?.port }));
    return listen.apply(this, args as never);
  };
  const { startChild } = redirector;
  redirector.startChild = (blocks, begin) => (
    tell({ hasSpawned: true }),
    startChild(blocks, begin)
  );
  const obey = followRequests(redirector);
  readline
    .createInterface({ input: channel })
    .on('error', () => {})
    .on('line', (order) => void obey(order as Order).then(() => tell({ hasObeyed: true })));
  if (!isShared) refuseOtherDatabases(redirector, (refused) => tell({ refused }));
  keepOffPorts(configured);
  surviveRefusals(redirector);
}
