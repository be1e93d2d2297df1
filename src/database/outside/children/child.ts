// A child's side of the mailbox.
import { setTimeout as delay } from 'node:timers/promises';
import { FactoryError } from '../../../support/factory-error';
import type { Dialect } from '../../dialect';
import { dialectNamed } from '../../dialects';
import type { Destination, OutsideConnection } from '../../drivers/destination';
import { fromLatin1 } from '../../drivers/wire';
import { parseSql } from '../../sql/parse';
import type { ServerAccess } from '../../store/store';
import { isSameTarget, templateFor } from '../../template/target';
import type { Target } from '../../store/types';
import { fileHasEnded } from '../after-end';
import { isHarmless } from '../harmless';
import { hookState } from '../hook-state';
import { accessTo } from '../logins';
import type { Inheritance } from '../redirector';
import { FileTransactions } from './file-transactions';
import type { JournalWriter } from './journal';
import { Mailbox, type Note, type Permit } from './mailbox';

const POLL_MS = 2;
/** A test that blocks on its own worker thread can never answer it. */
const PATIENCE_MS = 60_000;

class ParentsCopy implements Destination {
  readonly isEvictedUnwarned = true;
  private readonly mailbox: Mailbox;
  private readonly dialect: Dialect;
  private readonly transactions: FileTransactions | undefined;
  private readonly tracked = new Set<OutsideConnection>();
  private location = '';
  private isHolding = false;
  private lastUsed: number | undefined;
  private lastAdmitted: number | undefined;
  /** The sending of a permit's overdue statements, by its id. */
  private readonly sent = new Map<number, Promise<void>>();

  constructor(
    readonly target: Target,
    private readonly inheritance: Inheritance,
    private readonly journal: JournalWriter,
  ) {
    this.mailbox = new Mailbox(inheritance.mailbox);
    this.dialect = dialectNamed(target.dialect);
    if (this.dialect.hasServer) return;
    this.transactions = new FileTransactions(journal, {
      hasPermit: () => this.mailbox.permit(target)?.id === this.lastUsed,
      abandonWork: () =>
        Promise.allSettled([...this.tracked].map(async (it) => it.abandonWork?.())),
    });
  }

  locate(): string {
    if (!this.transactions?.isOpen) this.location = this.permitNow().location;
    return this.location;
  }

  async open(): Promise<string> {
    const { location, isUnmade, source } = await this.permit();
    if (isUnmade) await this.make(location, source!);
    return location;
  }

  async access(): Promise<ServerAccess> {
    const { source } = await this.permit();
    if (!source) throw new FactoryError('This child has no login of its own.');
    return accessTo(source.template, { sealed: source.logins, key: this.inheritance.key! });
  }

  admit(sql: string): Promise<void> | undefined {
    const refusal = this.refusalOf(sql);
    if (refusal) return Promise.reject(refusal);
    this.journal.holdForTurn();
    const permit = this.mailbox.permit(this.target);
    const isPlain =
      permit && permit.id === this.lastAdmitted && !permit.refusal && !permit.refusalOfWrites;
    if (!isPlain && !this.transactions?.isOpen) return this.admitLater(sql);
    return void this.noteAdmitted(sql);
  }

  admitNow(sql: string): void {
    const refusal = this.refusalOf(sql);
    if (refusal) throw refusal;
    this.journal.holdForTurn();
    if (!this.transactions?.isOpen) this.checkWrite(this.permitNow(), sql);
    this.noteAdmitted(sql);
  }

  noteRunning(answered: Promise<unknown>, sql: string): void {
    const release = this.journal.hold();
    const end = (): void => (this.holdWhileAtWork(), release());
    void answered.then(end, end);
    // On a server, a transaction's later statements do not ask to be admitted.
    if (this.dialect.hasServer) this.noteSent(fromLatin1(sql));
  }

  track(connection: OutsideConnection): () => void {
    this.tracked.add(connection);
    return () => void this.tracked.delete(connection);
  }

  noteMissingTable(): void {}

  noteWrite(): Error {
    this.leave('wrote');
    return new FactoryError(
      this.mailbox.permit(this.target)?.refusalOfWrites ?? 'A write was refused.',
    );
  }

  private async admitLater(sql: string): Promise<void> {
    const permit = await this.permit();
    this.checkWrite(permit, sql);
    if (permit.overdue?.length) {
      if (!this.sent.has(permit.id)) this.sent.set(permit.id, this.sendOverdue(permit));
      await this.sent.get(permit.id);
    }
    this.lastAdmitted = permit.id;
    if (!permit.refusalOfWrites) return this.admit(sql);
  }

  /** A transaction that has fallen silent is still at work. */
  private holdWhileAtWork(): void {
    const isAtWork = (): boolean => [...this.tracked].some((connection) => connection.isAtWork);
    if (this.isHolding || !isAtWork()) return;
    this.isHolding = true;
    const release = this.journal.hold();
    const timer = setInterval(() => {
      if (isAtWork()) return;
      clearInterval(timer);
      this.isHolding = false;
      release();
    }, POLL_MS).unref();
  }

  private refusalOf(sql: string): Error | undefined {
    const reason = hookState.redirector?.whyNoWrite?.();
    if (!reason) return undefined;
    const isCommit = parseSql(sql, this.dialect.syntax).kind === 'commit';
    return isCommit || !isHarmless(sql, this.dialect) ? new FactoryError(reason) : undefined;
  }

  private noteAdmitted(sql: string): void {
    if (!this.transactions) return;
    this.noteSent(sql);
    this.transactions.note(parseSql(sql, this.dialect.syntax));
  }

  private noteSent(sql: string): void {
    if (sql)
      this.journal.add({ kind: 'sent', sql, permit: this.mailbox.fileOf(this.target, 'permit') });
  }

  private async sendOverdue({ location, overdue = [] }: Permit): Promise<void> {
    const { name, wire } = this.dialect;
    const connection = wire!().connect(name, await this.access());
    await connection
      .query([`USE ${location}`, ...overdue].join(';'))
      .finally(() => connection.close());
  }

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
      this.journal.releaseTurn();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
      this.journal.holdForTurn();
    }
  }

  /** Gives the permit, or asks for one. */
  private look(started: number): Permit | undefined {
    const permit = this.mailbox.permit(this.target);
    if (!permit) return void this.keepWaiting(started, 'asked');
    if (permit.id !== this.lastUsed) {
      this.leave('used');
      for (const connection of this.tracked) connection.noteRestore?.();
    }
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

  private checkWrite({ refusalOfWrites }: Permit, sql: string): void {
    if (refusalOfWrites && !isHarmless(sql, this.dialect)) throw this.noteWrite();
  }

  private async make(name: string, source: NonNullable<Permit['source']>): Promise<void> {
    const { target, mailbox } = this;
    for (const started = performance.now(); !this.leave('making'); await delay(POLL_MS)) {
      if (mailbox.has(target, 'made')) return;
      this.keepWaiting(started);
    }
    const access = await this.access();
    const store = this.dialect.openStore({ ...access, folder: source.folder });
    try {
      await store.drop(name);
      await store.clone(source.template, name);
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

export function destinationOf(
  asked: Target,
  inheritance: Inheritance,
  journal: JournalWriter,
): Destination {
  const { target } = templateFor(asked, inheritance.databases)!;
  let copy = known.find((other) => isSameTarget(other.target, target));
  if (!copy) known.push((copy = new ParentsCopy(target, inheritance, journal)));
  return copy;
}
