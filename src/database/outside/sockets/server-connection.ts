// How an outside connection gets out of the way of a copy that is cloned or replaced.
import type { Socket } from 'node:net';
import { FactoryError } from '../../../support/factory-error';
import type { Destination, OutsideConnection } from '../../drivers/destination';
import type { SessionState } from '../../drivers/session-state';
import type { Conversation } from '../../drivers/wire';
import { real } from '../../work/real-timers';
import { hookState } from '../hook-state';
import { CLOSED_BY_US } from './queues';
import type { Running } from './running';
import type { SocketTap } from './socket-tap';

export function closedBecause(reason: string): FactoryError {
  const error = new FactoryError(
    `factory-jest closed this connection, because ${reason}. A pool opens another by itself. ` +
      'Open a single connection in the test or the `beforeAll` that uses it.',
  );
  return Object.assign(error, { code: CLOSED_BY_US });
}

const replaced = (): Error => closedBecause("the tests' copy of the database was replaced");

export class ServerConnection implements OutsideConnection {
  private readonly untrack: () => void;

  constructor(
    private readonly tap: SocketTap,
    private readonly conversation: Conversation,
    private readonly running: Running,
    private readonly state: SessionState,
    private readonly destination: Destination,
  ) {
    this.untrack = destination.track(this);
    tap.onClose(this.untrack);
  }

  get isAtWork(): boolean {
    const { isIdle, isInTransaction, beginsUnasked } = this.conversation;
    return !isIdle || isInTransaction || !!beginsUnasked;
  }

  async askIfIdle(sql: string): Promise<string | undefined> {
    const { tap, conversation } = this;
    if (this.isAtWork || !tap.isClear) return undefined;
    const { bytes, answer } = conversation.ask(sql);
    const value = await tap.inTurn(() => tap.exchange(bytes, answer));
    return typeof value === 'string' ? value : undefined;
  }

  /** Background work may still end its own transaction. */
  abandonWork(): void {
    if (!this.conversation.isInTransaction || this.running.origin?.kind !== 'test') return;
    this.tap.hangUp(closedBecause('a test left a transaction open on it'));
  }

  async close(silently: boolean): Promise<void> {
    const [{ tap }, { session }] = [this, this.conversation];
    if (silently) return tap.hangUp(undefined);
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
    else this.tap.hangUp(replaced());
  }

  /** Ends the session, to open it on the copy at its next use. Closes one that could not be. */
  suspend(how: { isEnded: boolean }): void {
    const [{ tap, destination }, { session }] = [this, this.conversation];
    const isIdle = session?.state === 'idle' && !session.isInTransaction;
    if (!destination.access || !isIdle || !this.state.isRepeatable) {
      return tap.hangUp(replaced());
    }
    const reopen = async (): Promise<Socket> => {
      const { driver, login } = await destination.access!();
      const own = hookState.clients.get(tap.socket)?.password;
      const options = { ...login.options, ...(typeof own === 'string' && { password: own }) };
      const access = { driver, login: { ...login, options } };
      return session.reopen(access, await destination.open(), this.state.redos());
    };
    tap.suspend({ goodbye: session.goodbye, reopen }, how);
  }
}
