// A child's side of the mailbox.
import { setTimeout as delay } from 'node:timers/promises';
import { FactoryError } from '../../../support/factory-error';
import { dialectNamed } from '../../dialects';
import { isSameTarget, templateFor } from '../../template/target';
import type { Target } from '../../template/types';
import { fileHasEnded } from '../after-end';
import { isHarmless } from '../harmless';
import { accessTo } from '../logins';
import type { Destination, Inheritance } from '../redirector';
import { Mailbox, type Note, type Permit } from './mailbox';

const POLL_MS = 2;
/** A test that blocks on its own worker thread can never answer it. */
const PATIENCE_MS = 60_000;

class ParentsCopy implements Destination {
  private readonly mailbox: Mailbox;
  private lastUsed: number | undefined;

  constructor(
    readonly target: Target,
    private readonly inheritance: Inheritance,
  ) {
    this.mailbox = new Mailbox(inheritance.mailbox);
  }

  locate(): string {
    return this.permitNow().location;
  }

  async open(): Promise<string> {
    const { location, unmade } = await this.permit();
    if (unmade) await this.make(location, unmade);
    return location;
  }

  admit(sql: string): Promise<void> | undefined {
    const permit = this.mailbox.permit(this.target);
    const isPlain = permit && permit.id === this.lastUsed && !permit.refusal && !permit.writes;
    return isPlain ? undefined : this.permit().then((given) => this.checkWrite(given, sql));
  }

  admitNow(sql: string): void {
    this.checkWrite(this.permitNow(), sql);
  }

  track(): () => void {
    return () => {};
  }

  noteMissingTable(): void {}

  private async permit(): Promise<Permit> {
    for (const started = performance.now(); ; await delay(POLL_MS)) {
      const permit = this.look(started);
      if (permit) return permit;
    }
  }

  private permitNow(): Permit {
    for (const started = performance.now(); ;) {
      const permit = this.look(started);
      if (permit) return permit;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
    }
  }

  /** Gives the permit, or asks for one. */
  private look(started: number): Permit | undefined {
    const permit = this.mailbox.permit(this.target);
    if (!permit) return void this.keepWaiting(started, 'asked');
    if (permit.id !== this.lastUsed) this.leave('used');
    this.lastUsed = permit.id;
    if (permit.refusal) throw new FactoryError(permit.refusal);
    return permit;
  }

  private keepWaiting(started: number, note?: Note): void {
    if (note) this.leave(note);
    try {
      process.kill(this.inheritance.pid, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ESRCH') throw fileHasEnded();
    }
    if (performance.now() - started < PATIENCE_MS) return;
    throw new FactoryError(
      'The test that started this child did not answer it for a minute. It has to await the ' +
        'child, and not block until it ends.',
    );
  }

  private leave(note: Note): boolean {
    try {
      return this.mailbox.leave(this.target, note);
    } catch {
      throw fileHasEnded();
    }
  }

  private checkWrite({ writes }: Permit, sql: string): void {
    if (!writes || isHarmless(sql, dialectNamed(this.target.dialect))) return;
    this.leave('wrote');
    if (writes.refusal) throw new FactoryError(writes.refusal);
  }

  private async make(name: string, unmade: NonNullable<Permit['unmade']>): Promise<void> {
    const { target, mailbox, inheritance } = this;
    for (const started = performance.now(); !this.leave('making'); await delay(POLL_MS)) {
      if (mailbox.has(target, 'made')) return;
      this.keepWaiting(started);
    }
    const access = accessTo(unmade.template, { sealed: unmade.logins, key: inheritance.key! });
    const store = dialectNamed(target.dialect).openStore({ ...access, folder: unmade.folder });
    try {
      await store.drop(name);
      await store.clone(unmade.template, name);
      this.leave('made');
    } catch (error) {
      mailbox.take(target, 'making');
      throw error;
    } finally {
      await store.close();
    }
  }
}

const known: ParentsCopy[] = [];

export function destinationOf(asked: Target, inheritance: Inheritance): Destination {
  const { target } = templateFor(asked, inheritance.databases)!;
  let copy = known.find((other) => isSameTarget(other.target, target));
  if (!copy) known.push((copy = new ParentsCopy(target, inheritance)));
  return copy;
}
