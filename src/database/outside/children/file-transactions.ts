// Nobody else can end a child's transaction on a database that is a file, and its lock would keep
// the copy from being put back. So when its permit is gone it gets a moment to end, and is then
// rolled back here.
import type { ParsedSql } from '../../sql/parse';
import type { JournalWriter } from './journal';

/** In milliseconds. The test file waits for longer. */
const [PATIENCE, POLL] = [800, 20];

export class FileTransactions {
  private readonly releases: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly journal: JournalWriter,
    private readonly copy: { hasPermit(): boolean; abandonWork(): Promise<unknown> },
  ) {}

  /** While one is, statements go on under the permit that it began with. */
  get isOpen(): boolean {
    return this.releases.length > 0;
  }

  /** Call it for a statement that has been admitted. */
  note(parsed: ParsedSql): void {
    for (const { kind } of parsed.parts ?? [parsed]) {
      if (kind === 'begin') this.begin();
      else if (kind === 'commit' || kind === 'rollback') this.releases.pop()?.();
    }
    if (!this.isOpen) clearInterval(this.timer);
  }

  private begin(): void {
    if (this.releases.push(this.journal.hold()) > 1) return;
    let waited = 0;
    clearInterval(this.timer);
    this.timer = setInterval(() => {
      if (this.copy.hasPermit() || (waited += POLL) < PATIENCE) return;
      clearInterval(this.timer);
      const releases = this.releases.splice(0);
      void this.copy.abandonWork().then(() => releases.forEach((release) => release()));
    }, POLL).unref();
  }
}
