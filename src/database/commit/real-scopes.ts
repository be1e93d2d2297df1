import type { Scope } from '../../scope/scope';
import type { Restore } from '../template/store';
import { runAsOurs } from '../work/flow';
import { warnOfLeftover } from '../work/leftovers';
import type { PinnedConnection } from '../rollback/pinned-connection';
import { settlesWithin } from '../work/real-timers';
import type { ConnectionSource } from '../connection/source';

export interface Restorable {
  /** Notes the committed state, and returns the step that puts it back. */
  preserve(): Promise<Restore>;
}

interface RealUse {
  ready: Promise<void>;
  /** Connections that were taken and not yet given back, each with the step that destroys it. */
  readonly taken: Map<object, () => Promise<void>>;
  readonly running: Set<Promise<unknown>>;
}

/** Scopes under `useRealTransactions()`: the pinned connection stands aside, and the database is put back after. */
export class RealScopes {
  private readonly uses = new Map<Scope, RealUse>();
  private readonly takenBack = new WeakSet<object>();

  constructor(
    private readonly copy: Restorable,
    private readonly pinned: PinnedConnection,
  ) {}

  /** Resolves once real connections may be used in `scope`. */
  async enter(scope: Scope, source: ConnectionSource): Promise<void> {
    let use = this.uses.get(scope);
    if (!use) {
      const ready = this.pinned.exclusively(async () => {
        await this.standAside(source);
        restore = await runAsOurs(() => this.copy.preserve());
      });
      let restore: (() => Promise<void>) | undefined;
      use = { ready, taken: new Map(), running: new Set() };
      this.uses.set(scope, use);
      ready.catch((error: unknown) => scope.fail(error));
      scope.onLeave(async () => {
        await ready.catch(() => undefined);
        await this.clear(scope);
        await this.restore(restore);
      });
    }
    await use.ready;
    // A probe or a rolled-back block may have pinned a connection since.
    if (this.pinned.outer.held) await this.pinned.exclusively(() => this.standAside(source));
  }

  noteTaken(scope: Scope, connection: object, destroy: () => Promise<void>): void {
    this.uses.get(scope)?.taken.set(connection, destroy);
  }

  /** Returns whether the connection had already been taken back, at the end of its scope. */
  noteReturned(connection: object): boolean {
    for (const { taken } of this.uses.values()) taken.delete(connection);
    return this.takenBack.delete(connection);
  }

  noteRunning(scope: Scope | undefined, statement: Promise<unknown>): void {
    const running = scope && this.uses.get(scope)?.running;
    if (!running) return;
    running.add(statement);
    const forget = () => running.delete(statement);
    statement.then(forget, forget);
  }

  /** What the file wrote while it loaded has to be committed, and is undone with the file. */
  private async standAside(source: ConnectionSource): Promise<void> {
    const { outer } = this.pinned;
    await outer.unwind();
    await outer.putDown();
    if (!outer.history.hasWrites) return;
    const restore = await runAsOurs(() => this.copy.preserve());
    outer.history.frames[0].scope!.onLeave(() => this.restore(restore));
    await outer.commit(source);
    await outer.putDown();
  }

  private async clear(scope: Scope): Promise<void> {
    const { taken, running } = this.uses.get(scope)!;
    if (running.size > 0) {
      warnOfLeftover(scope, 'ended while a statement was running. Its writes were undone.');
      await settlesWithin(Promise.allSettled(running), 250);
    }
    if (taken.size > 0) warnOfLeftover(scope, 'left a transaction open. It was rolled back.');
    this.uses.delete(scope);
    for (const connection of taken.keys()) this.takenBack.add(connection);
    await Promise.allSettled([...taken.values()].map((destroy) => destroy()));
  }

  private restore(step: (() => Promise<void>) | undefined): Promise<void> {
    return this.pinned.exclusively(async () => {
      await this.pinned.outer.unwind();
      await this.pinned.outer.putDown();
      if (step) await runAsOurs(step);
    });
  }
}
