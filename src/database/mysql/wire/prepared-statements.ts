/** The id by which mariadb runs the statement that it has just asked to have prepared. */
const JUST_PREPARED = 0xffffffff;

/** The answer to a prepare starts like an OK packet, and is none. */
const isPrepared = (bytes: Buffer): boolean =>
  bytes.readUIntLE(0, 3) === 12 && bytes[4] === 0 && bytes[13] === 0;

/** The text of one session's prepared statements, which the driver runs by the server's ids. */
export class PreparedStatements {
  private readonly texts = new Map<number, string>();
  private last = '';
  private isAnswerDue = false;
  private isPipelined = false;
  /** Set once an answer may have been taken for another statement's. */
  private isConfused = false;

  noteRead(sql: string): void {
    this.last = sql;
  }

  /** Hears that a prepare has left, and whether that was before the answer to an earlier command. */
  noteSent(isBehindAnother: boolean): void {
    this.isConfused ||= isBehindAnother || this.isAnswerDue;
    this.isAnswerDue = true;
  }

  /** Takes the start of an answer, and tells whether it was that to a prepare. */
  takeAnswer(bytes: Buffer): boolean {
    if (!this.isAnswerDue) return false;
    const isIt = isPrepared(bytes);
    if (isIt) this.texts.set(bytes.readUInt32LE(5), this.last);
    if (isIt || (bytes[4] === 0xff && !this.isPipelined)) this.isAnswerDue = false;
    return isIt;
  }

  find(id: number): { sql: string; isGuess: boolean } {
    this.isPipelined ||= id === JUST_PREPARED;
    const isGuess = id !== JUST_PREPARED && (this.isConfused || !this.texts.has(id));
    return { sql: this.texts.get(id) ?? this.last, isGuess };
  }
}
