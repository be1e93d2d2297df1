import type { ParsedSql } from '../sql/parse';

/** What may have changed a copy's committed state since its snapshots last looked. */
export class Changes {
  private statements = new Set<ParsedSql>();
  private hasUnseen = false;

  /** Notes a statement that was sent on a real connection, or is about to be committed. */
  noteStatement(parsed: ParsedSql): void {
    this.statements.add(parsed);
  }

  /** Notes that something whose statements we do not see may have used the copy. */
  noteUnseen(): void {
    this.hasUnseen = true;
  }

  /** Gives what was noted, and starts afresh. */
  drain(): { statements: ParsedSql[]; hasUnseen: boolean } {
    const noted = { statements: [...this.statements], hasUnseen: this.hasUnseen };
    [this.statements, this.hasUnseen] = [new Set(), false];
    return noted;
  }
}
