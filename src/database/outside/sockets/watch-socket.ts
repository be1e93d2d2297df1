// Any socket may lead to a database of the project, by an address that no setting names. Its first
// bytes tell. One that speaks no database's protocol is left to itself from then on.
import type { Socket } from 'node:net';
import type { Owner } from '../../drivers/owner';
import { hookState } from '../hook-state';
import type { Address, Redirector } from '../redirector';
import { SocketTap, type TapListener } from './socket-tap';

/** For a socket that is opened before a test file starts, as under Jest without the preset, and used by its tests. */
const whenThere: Redirector = {
  databases: () => hookState.redirector?.databases() ?? [],
  destination: (target) => hookState.redirector!.destination(target),
  get work() {
    return hookState.redirector?.work;
  },
  detached: (callbacks) => callbacks(),
  startChild: (_blocks, start) => start(),
};

/** By the first bytes, the driver's listeners tell whether the socket is an ended file's. */
function redirectorOf(socket: Socket): Redirector | undefined {
  const { endedRealms, afterEnd, redirector } = hookState;
  const listeners = socket.listeners('error');
  const hasEnded = listeners.some((listener) => endedRealms.has(Object.getPrototypeOf(listener)));
  return hasEnded ? afterEnd : (redirector ?? whenThere);
}

/**
 * The project's address may be a relay in this very process, such as a tunnel. What it passes on was
 * followed on its way in, or is our own, and to ask about it would go through the relay without end.
 */
function isProjectsRelay(source: Socket | undefined, redirector: Redirector): boolean {
  const port = source?.localPort;
  return !!port && redirector.databases().some(({ target }) => target.server.endsWith(`:${port}`));
}

export function watchSocket(
  socket: Socket,
  address: Address,
  owner: Owner | undefined,
  onRead?: Parameters<SocketTap['followReads']>[0],
): void {
  const work = hookState.redirector?.work;
  const opener = work?.origin() ?? work?.current();
  let pipedFrom: Socket | undefined;
  socket.once('pipe', (source: Socket) => (pipedFrom = source));

  function recognise(bytes: Buffer, from: 'driver' | 'server'): TapListener | undefined {
    // Both protocols start with a short message's length, where others have text or a type.
    const redirector = bytes[from === 'driver' ? 0 : 2] === 0 && redirectorOf(socket);
    const followed =
      redirector &&
      !isProjectsRelay(pipedFrom, redirector) &&
      (require('./follow-socket') as typeof import('./follow-socket')).follow(bytes, from, {
        tap,
        address,
        owner,
        redirector,
        opener,
      });
    if (followed) return (tap.listener = followed);
    hookState.unanswered?.delete(socket);
    return void tap.release();
  }

  const tap: SocketTap = new SocketTap(socket, {
    written: (bytes) => recognise(bytes, 'driver')?.written(bytes) ?? [bytes],
    received(bytes, deliver) {
      const followed = recognise(bytes, 'server');
      return followed ? followed.received(bytes, deliver) : deliver(bytes);
    },
    sent() {},
  });
  if (onRead) tap.followReads(onRead);
  if (!owner) hookState.unanswered?.add(socket);
}
