import type { Scope } from '../../scope/scope';
import type { Scratch } from '../provision/redirect';
import { runAsOurs } from './flow';
import { warnOfLeftover } from './leftovers';
import type { Pin } from './pin';
import { settlesWithin } from './real-timers';
import type { Source } from './source';

interface Visit {
  ready: Promise<void>;
  /** Connections that were taken and not yet given back, each with the step that destroys it. */
  readonly taken: Map<object, () => Promise<void>>;
  readonly running: Set<Promise<unknown>>;
}

/** Scopes under `useRealTransactions()`: the pin stands aside, and the database is put back after. */
export class RealScopes {
  private readonly visits = new Map<Scope, Visit>();
  private readonly takenBack = new WeakSet<object>();

  constructor(
    private readonly scratch: Scratch,
    private readonly pin: Pin,
  ) {}

  /** Resolves once real connections may be used in `scope`. */
  async enter(scope: Scope, source: Source): Promise<void> {
    let visit = this.visits.get(scope);
    if (!visit) {
      const ready = this.pin.exclusively(async () => {
        await this.standAside(source);
        restore = await runAsOurs(() => this.scratch.preserve());
      });
      let restore: (() => Promise<void>) | undefined;
      visit = { ready, taken: new Map(), running: new Set() };
      this.visits.set(scope, visit);
      ready.catch((error: unknown) => scope.fail(error));
      scope.onLeave(async () => {
        await ready.catch(() => undefined);
        await this.clear(scope);
        await this.restore(restore);
      });
    }
    await visit.ready;
    // A probe or a rolled-back block may have pinned a connection since.
    if (this.pin.frames.held) await this.pin.exclusively(() => this.standAside(source));
  }

  noteTaken(scope: Scope, connection: object, destroy: () => Promise<void>): void {
    this.visits.get(scope)?.taken.set(connection, destroy);
  }

  /** Returns whether the connection had already been taken back, at the end of its scope. */
  noteReturned(connection: object): boolean {
    for (const { taken } of this.visits.values()) taken.delete(connection);
    return this.takenBack.delete(connection);
  }

  noteRunning(scope: Scope | undefined, statement: Promise<unknown>): void {
    const running = scope && this.visits.get(scope)?.running;
    if (!running) return;
    running.add(statement);
    const forget = () => running.delete(statement);
    statement.then(forget, forget);
  }

  /** What the file wrote while it loaded has to be committed, and is undone with the file. */
  private async standAside(source: Source): Promise<void> {
    const { frames } = this.pin;
    await frames.unwind();
    await frames.putDown();
    if (!frames.history.hasWrites) return;
    const restore = await runAsOurs(() => this.scratch.preserve());
    frames.history.frames[0].scope!.onLeave(() => this.restore(restore));
    await frames.commit(source);
    await frames.putDown();
  }

  private async clear(scope: Scope): Promise<void> {
    const { taken, running } = this.visits.get(scope)!;
    if (running.size > 0) {
      warnOfLeftover(scope, 'ended while a statement was running. Its writes were undone.');
      await settlesWithin(Promise.allSettled(running), 250);
    }
    if (taken.size > 0) warnOfLeftover(scope, 'left a transaction open. It was rolled back.');
    this.visits.delete(scope);
    for (const connection of taken.keys()) this.takenBack.add(connection);
    await Promise.allSettled([...taken.values()].map((destroy) => destroy()));
  }

  private restore(step: (() => Promise<void>) | undefined): Promise<void> {
    return this.pin.exclusively(async () => {
      await this.pin.frames.unwind();
      await this.pin.frames.putDown();
      if (step) await runAsOurs(step);
    });
  }
}
