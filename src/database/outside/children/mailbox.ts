// How a test file and its children talk: through files, because either may be unable to wait for
// anything else. The file leaves a permit for a database, and takes it away when a scope starts
// or ends. A child looks for the permit before each statement, and leaves notes.
import { createHash, fs, path } from '../../builtins';
import type { Target } from '../../store/types';

export interface Permit {
  /** Differs for each permit. */
  id: number;
  /** The copy's name, or its file. */
  location: string;
  /** Why the database may not be used at all. */
  refusal?: string;
  /** Why it may only be read. */
  refusalOfWrites?: string;
  /** Set if the copy does not exist yet, and the test file is waiting and cannot make it. */
  isUnmade?: boolean;
  /** What the test file would send before a real statement, if it were not waiting. */
  overdue?: string[];
  /** What it takes to make the copy, or to log in to it again. */
  source?: { template: string; folder: string; logins: string };
}

/** `making` is a lock, and `made` says that its holder has finished. */
export type Note = 'asked' | 'used' | 'wrote' | 'making' | 'made';

export class Mailbox {
  constructor(readonly folder: string) {}

  fileOf({ server, database }: Target, kind: Note | 'permit'): string {
    const name = createHash('sha1').update(`${server} ${database}`).digest('hex');
    return path.join(this.folder, `${name}.${kind}`);
  }

  permit(target: Target): Permit | undefined {
    try {
      return JSON.parse(fs.readFileSync(this.fileOf(target, 'permit'), 'utf8')) as Permit;
    } catch {
      return undefined;
    }
  }

  /** A child that finds it half written takes it for missing, and looks again. */
  setPermit(target: Target, permit: Permit): void {
    fs.writeFileSync(this.fileOf(target, 'permit'), JSON.stringify(permit));
  }

  /** Tells whether the note is new. It throws once the mailbox is gone. */
  leave(target: Target, note: Note): boolean {
    try {
      fs.writeFileSync(this.fileOf(target, note), '', { flag: 'wx' });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    }
  }

  has(target: Target, note: Note): boolean {
    return fs.existsSync(this.fileOf(target, note));
  }

  /** Removes it, and tells whether it was there. */
  take(target: Target, kind: Note | 'permit'): boolean {
    const file = this.fileOf(target, kind);
    // It is asked all the time, and an error costs far more than this.
    if (!fs.existsSync(file)) return false;
    try {
      fs.unlinkSync(file);
      return true;
    } catch {
      return false;
    }
  }
}
