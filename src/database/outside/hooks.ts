// Every driver ends in a socket or in a native addon, however it was loaded, bundled or
// configured. So the hooks are there, and need nothing of a runner's module registry. What knows
// databases is loaded only when one is opened.
import net, { type OnReadOpts } from 'node:net';
import { Duplex } from 'node:stream';
import { currentOwner } from '../drivers/owner';
import { hookChildren } from './children/inherit';
import { hookState } from './hook-state';
import { hookQueues } from './sockets/queues';
import type { Address, ProjectDatabase } from './redirector';
import { refuseService } from './sockets/services';
import { watchSocket } from './sockets/watch-socket';

type Constructor = new (...args: unknown[]) => object;

/** The addons of pg-native, libsql and Prisma's engine, which connect out of our sight. */
const UNREDIRECTED_ADDON = /[\\/]@?(libpq|libsql)[\\/]|query_engine[^\\/]*$/;
const unredirected = (): typeof import('./unredirected') => require('./unredirected');

export function addressOf(args: unknown[]): Address {
  const [first, second] = Array.isArray(args[0]) ? (args[0] as unknown[]) : args;
  const given: { path?: string; host?: string; port?: unknown } =
    typeof first === 'object' && first
      ? first
      : typeof first === 'string' && Number.isNaN(Number(first))
        ? { path: first }
        : { port: first, host: typeof second === 'string' ? second : undefined };
  if (given.path) return { path: given.path };
  return { host: given.host || 'localhost', port: Number(given.port) };
}

/** Our own administration goes where it says. */
const isWatching = (): boolean => currentOwner() !== 'admin';

function hookSockets(): void {
  const { prototype } = net.Socket;
  const original = prototype.connect as (...args: unknown[]) => net.Socket;
  prototype.connect = function connect(this: net.Socket, ...args: unknown[]) {
    const [owner, address] = [currentOwner(), addressOf(args)];
    if (!owner && refuseService(this, address)) return this;
    original.apply(this, args);
    // Only now, because `connect` resets the socket's `write`.
    const [options] = args.flat() as { onread?: OnReadOpts }[];
    if (isWatching()) watchSocket(this, address, owner, options?.onread?.callback);
    return this;
  };
}

const streams = new WeakSet<object>();

/** For a driver whose `stream` option is no socket, such as a channel of an SSH tunnel. */
function watchStream(stream: unknown): void {
  if (!(stream instanceof Duplex) || stream instanceof net.Socket || streams.has(stream)) return;
  streams.add(stream);
  if (isWatching()) watchSocket(stream as net.Socket, { path: 'a stream' }, currentOwner());
}

function hookAddon(file: string, exports: unknown): void {
  if (UNREDIRECTED_ADDON.test(file)) return unredirected().guardAddon(exports as object);
  const addon = exports as { Database?: unknown; Statement?: unknown } | undefined;
  if (typeof addon?.Database !== 'function' || typeof addon.Statement !== 'function') return;
  const value = new Proxy(addon.Database as Constructor, {
    construct(Database, args, newTarget) {
      const open = (given: unknown[]): object => Reflect.construct(Database, given, newTarget);
      if (!(hookState.redirector ?? hookState.afterEnd)) return open(args);
      const { openFile } = require('./follow-file') as typeof import('./follow-file');
      return openFile(addon, args, open);
    },
  });
  Reflect.set(addon, 'Database', value);
}

function hookAddons(): void {
  for (const [file, loaded] of Object.entries(require.cache)) {
    if (file.endsWith('.node')) hookAddon(file, loaded?.exports);
  }
  const original = process.dlopen;
  process.dlopen = function dlopen(...args) {
    original.apply(this, args);
    hookAddon(args[1], (args[0] as { exports?: unknown }).exports);
  };
}

/** Node warns that its own SQLite is experimental as that loads, which here is not the user's doing. */
function hookNodeSqlite(): void {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  const sqlite = process.getBuiltinModule('node:sqlite') as
    { DatabaseSync: Constructor } | undefined;
  process.emitWarning = emitWarning;
  if (!sqlite) return;
  sqlite.DatabaseSync = new Proxy(sqlite.DatabaseSync, {
    construct(Database, args, newTarget) {
      const { refuseProjectFile, guardAttach } = unredirected();
      refuseProjectFile('node:sqlite', args[0]);
      return guardAttach(Reflect.construct(Database, args, newTarget));
    },
  });
}

/** Call it from a realm that lasts as long as the thread. It changes nothing until a `Redirector` is set. */
export function installHooks(): void {
  if (hookState.require) return;
  hookState.require = require;
  hookSockets();
  hookQueues(watchStream);
  hookAddons();
  hookNodeSqlite();
  hookChildren();
}

/**
 * For a runner that gives each file a realm and then abandons it. What the file left running, such
 * as a queue that polls, is never answered again.
 */
export function endRealm(functions: FunctionConstructor): void {
  const { redirector } = hookState;
  hookState.redirector = undefined;
  if (!redirector) return;
  hookState.endedRealms.add(functions.prototype);
  // Copied, since any object of the realm would keep all of it in memory.
  const databases = JSON.parse(JSON.stringify(redirector.databases())) as ProjectDatabase[];
  (require('./after-end') as typeof import('./after-end')).refuseAfterEnd(databases);
}
