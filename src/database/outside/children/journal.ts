// The file in which children tell the test file of their statements. A child says that it is busy
// before it looks for its permit, and the test file withdraws the permit before it reads here. So
// either the statement waits, or the test file knows of it and waits for its end.
import { fs, path } from '../../builtins';
import type { DialectName } from '../../store/types';

export type Entry =
  /** One execution of a statement of the application's, for the matchers and the log. */
  | { kind: 'executed'; sql: string; dialect: DialectName }
  /** A statement that goes to the copy whose permit has that path. */
  | { kind: 'sent'; sql: string; permit: string }
  | { kind: 'busy' | 'idle'; pid: number; writer: number };

const fileIn = (mailbox: string): string => path.join(mailbox, 'journal');

export class JournalWriter {
  private readonly writer = Math.random();
  private descriptor: number | undefined;
  private holds = 0;
  private endTurn: (() => void) | undefined;

  constructor(private readonly mailbox: string) {}

  add(entry: Entry): void {
    try {
      this.descriptor ??= fs.openSync(fileIn(this.mailbox), 'a');
    } catch {
      // The mailbox is gone, and with it every permit.
      return;
    }
    fs.writeSync(this.descriptor, `${JSON.stringify(entry)}\n`);
  }

  /** Counts as busy until the step that it returns is taken. */
  hold(): () => void {
    const { writer } = this;
    let isHeld = true;
    if (this.holds++ === 0) this.add({ kind: 'busy', pid: process.pid, writer });
    return () => {
      if (isHeld && --this.holds === 0) this.add({ kind: 'idle', pid: process.pid, writer });
      isHeld = false;
    };
  }

  /** The same until this turn of the event loop ends, by when a statement has been sent. */
  holdForTurn(): void {
    if (this.endTurn) return;
    this.endTurn = this.hold();
    setImmediate(() => this.releaseTurn());
  }

  releaseTurn(): void {
    this.endTurn?.();
    this.endTurn = undefined;
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export class JournalReader {
  private readonly descriptor: number;
  private readonly busy = new Map<number, number>();
  private position = 0;

  constructor(mailbox: string) {
    this.descriptor = fs.openSync(fileIn(mailbox), 'a+');
  }

  /** Whether a child had a statement under way, as of the last `read`. */
  get isBusy(): boolean {
    return [...this.busy.values()].some(isAlive);
  }

  /** The entries that are new, but for one that is half written. */
  read(): Entry[] {
    const length = fs.fstatSync(this.descriptor).size - this.position;
    if (length <= 0) return [];
    const bytes = Buffer.alloc(length);
    fs.readSync(this.descriptor, bytes, 0, length, this.position);
    const whole = bytes.lastIndexOf('\n') + 1;
    this.position += whole;
    const lines = bytes.toString('utf8', 0, whole).split('\n').slice(0, -1);
    const entries = lines.map((line) => JSON.parse(line) as Entry);
    for (const entry of entries) {
      if (entry.kind === 'busy') this.busy.set(entry.writer, entry.pid);
      else if (entry.kind === 'idle') this.busy.delete(entry.writer);
    }
    return entries;
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }
}
