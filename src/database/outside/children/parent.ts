// A test file's side of the mailbox. It loads nothing about databases until a child asks for one,
// or is about to block the thread.
import type { Scope } from '../../../scope/scope';
import { currentScope, onEnterScope, runAs } from '../../../scope/stack';
import { fs, path } from '../../builtins';
import { statementSources } from '../../statements';
import type { Target } from '../../store/types';
import { real } from '../../work/real-timers';
import type { CopyDestination } from '../copy-destination';
import { JournalReader } from './journal';
import { Mailbox, type Permit } from './mailbox';

const permits = (): typeof import('./permits') => require('./permits');

const DAY = 86_400_000;

/** A realm that lasts as long as its worker gets no chance to remove its mailbox. */
function clearAbandoned(folder: string): void {
  for (const mailbox of fs.readdirSync(folder).map((name) => path.join(folder, name))) {
    const stats = fs.statSync(mailbox, { throwIfNoEntry: false });
    if (stats && stats.mtimeMs + DAY < fs.statSync(folder).mtimeMs)
      fs.rmSync(mailbox, { recursive: true, force: true });
  }
}

/** In milliseconds. A file watcher would be quicker, but beside an editor the system may have none left. */
const POLL = 5;
/** In milliseconds: how long a child's statement or transaction gets to end, once its scope has. */
const PATIENCE = 1500;

export class Parent {
  readonly mailbox: Mailbox;
  private readonly journal: JournalReader;
  private readonly targets = new Map<string, Target>();
  private readonly answering = new Set<Target>();
  private readonly timer: NodeJS.Timeout;
  private isOpen = true;
  private issued = 0;
  private withdrawals = 0;

  constructor(
    folder: string,
    private readonly destinationOf: (target: Target) => CopyDestination,
  ) {
    fs.mkdirSync(folder, { recursive: true });
    clearAbandoned(folder);
    this.mailbox = new Mailbox(fs.mkdtempSync(folder + path.sep));
    this.journal = new JournalReader(this.mailbox.folder);
    statementSources.add(this.readJournal);
    // A child may serve many tests, so what it asks for is not the work of the one that started it.
    const poll = (): void => {
      this.timer.refresh();
      this.readNotes();
    };
    this.timer = runAs(undefined, () => real.setTimeout(poll, POLL).unref());
    onEnterScope(() => this.holdUpScope());
  }

  /** Learns of the databases that a child is about to be told of. */
  expect(targets: Target[]): void {
    // With no scope, as while templates are built, the last permits may name another database.
    if (!currentScope()) this.withdrawPermits();
    for (const target of targets) {
      const key = this.mailbox.fileOf(target, 'permit');
      if (!this.targets.has(key)) this.targets.set(key, target);
    }
  }

  /** Runs a child that blocks this thread, and so has to find its permits ready. */
  blockedBy<Result>(child: () => Result): Result {
    const { mailbox } = this;
    const given = [...this.targets.values()].map((target) => {
      const destination = this.destinationOf(target);
      const terms = permits().termsInAdvance(destination);
      for (const note of ['used', 'making', 'made'] as const) mailbox.take(target, note);
      this.issue(target, terms);
      return { target, destination, terms };
    });
    try {
      return child();
    } finally {
      this.withdrawPermits();
      for (const { target, destination, terms } of given) {
        if (mailbox.take(target, 'made')) destination.copy.noteMade();
        if (mailbox.take(target, 'used')) permits().noteUse(destination, terms);
      }
      this.readNotes();
    }
  }

  /** Children that are still running can use no database from now on. */
  close(): void {
    this.readJournal();
    this.isOpen = false;
    statementSources.delete(this.readJournal);
    this.journal.close();
    real.clearTimeout(this.timer);
    this.withdrawPermits();
    fs.rmSync(this.mailbox.folder, { recursive: true, force: true, maxRetries: 5, retryDelay: 1 });
  }

  private issue(target: Target, terms: Omit<Permit, 'id'>): void {
    this.mailbox.setPermit(target, { ...terms, id: ++this.issued });
  }

  private withdrawPermits(): void {
    this.withdrawals += 1;
    if (this.issued === 0) return;
    for (const target of this.targets.values()) this.mailbox.take(target, 'permit');
  }

  /** The state that a new scope goes back to is noted once the children's statements have ended. */
  private holdUpScope(): void {
    this.withdrawPermits();
    this.readJournal();
    if (!this.isOpen || !this.journal.isBusy) return;
    const quiet = this.fallQuiet();
    for (const target of this.targets.values())
      permits().waitFor(this.destinationOf(target), quiet);
  }

  private async fallQuiet(): Promise<void> {
    const deadline = real.now() + PATIENCE;
    for (this.readJournal(); this.isOpen && this.journal.isBusy; this.readJournal()) {
      if (real.now() > deadline) {
        for (const target of this.targets.values())
          this.destinationOf(target).copy.changes.noteUnseen();
        return;
      }
      await new Promise((resolve) => real.setTimeout(resolve, 1));
    }
  }

  private readonly readJournal = (): void => {
    for (const entry of this.isOpen ? this.journal.read() : []) {
      if (entry.kind === 'executed') permits().report(entry.sql, entry.dialect);
      if (entry.kind !== 'sent') continue;
      permits().noteStatement(this.destinationOf(this.targets.get(entry.permit)!), entry.sql);
    }
  };

  private readNotes(): void {
    if (!this.isOpen) return;
    this.readJournal();
    for (const target of this.targets.values()) {
      if (this.mailbox.take(target, 'wrote')) this.destinationOf(target).noteWrite();
      if (this.answering.has(target) || !this.mailbox.has(target, 'asked')) continue;
      this.answering.add(target);
      void runAs(undefined, () => this.answer(target)).finally(() => {
        this.answering.delete(target);
        this.mailbox.take(target, 'asked');
      });
    }
  }

  /** If the scope changes meanwhile there is no answer, and the child asks again. */
  private async answer(target: Target): Promise<void> {
    const [scope, withdrawals]: [Scope | undefined, number] = [currentScope(), this.withdrawals];
    const terms = await permits().termsOnRequest(this.destinationOf(target));
    const hasMoved = scope !== currentScope() || withdrawals !== this.withdrawals;
    if (!this.isOpen || hasMoved || (scope && scope.state !== 'open')) return;
    this.issue(target, terms);
    // Registered after going real, so that it runs before the copy is put back.
    scope?.undoneWith.onLeave(() => (this.withdrawPermits(), this.fallQuiet()));
  }
}
