// How an outside connection gets out of the way of a copy that is cloned or replaced.
import type { Socket } from 'node:net';
import { FactoryError } from '../../support/factory-error';
import { real } from '../work/real-timers';
import type { Destination, OutsideConnection, Redirector } from './redirector';
import type { SocketTap } from './socket-tap';
import type { Session } from './wire';

const CLOSED =
  "factory-jest closed this connection, because the tests' copy of the database was replaced. " +
  'A pool opens another by itself. Open a single connection in the test that uses it.';

export class ServerConnection implements OutsideConnection {
  private readonly untrack: () => void;

  constructor(
    private readonly tap: SocketTap,
    private readonly session: Session | undefined,
    private readonly destination: Destination,
    private readonly redirector: Redirector,
  ) {
    this.untrack = destination.track(this);
    tap.socket.once('close', this.untrack);
  }

  async close(silently: boolean): Promise<void> {
    const { tap, session } = this;
    if (silently) return this.hangUp(undefined);
    // A short statement, such as a queue's poll, gets the time to end.
    for (
      let tries = 0;
      tries < 100 && session?.state === 'busy' && !tap.socket.destroyed;
      tries++
    ) {
      await new Promise((resolve) => real.setTimeout(resolve, 5));
    }
    if (session?.state !== 'new') this.suspend({ isEnded: false });
  }

  noteEvicted(): void {
    if (this.destination.isEvictedUnwarned) this.suspend({ isEnded: true });
    else this.hangUp(new FactoryError(CLOSED));
  }

  private suspend(how: { isEnded: boolean }): void {
    const { session, destination, redirector } = this;
    if (!destination.access || session?.state !== 'idle')
      return this.hangUp(new FactoryError(CLOSED));
    const reopen = async (): Promise<Socket> =>
      session.reopen(await destination.access!(), await destination.open());
    this.tap.suspend({ goodbye: session.goodbye, reopen: () => redirector.detached(reopen) }, how);
  }

  private hangUp(reason: Error | undefined): void {
    this.untrack();
    this.tap.hangUp(reason);
  }
}
