// What a database's folder tells of its drivers' traffic.
import type { Socket } from 'node:net';
import type { AdminConnection } from './admin-connection';
import type { ServerAccess } from '../store/store';
import type { DialectName } from '../store/types';
import type { Destination, TestWork } from './destination';
import type { StateRules } from './session-state';

/** A message that chooses the session's database. */
export interface Login {
  kind: 'login';
  bytes: Buffer;
  database: string;
  to(database: string): Buffer;
  /** False for a later change of database or user. */
  isFirst: boolean;
  /** Whether it may name no database, and leave that to `Conversation.choose`. */
  mayNameNone?: boolean;
}

/** A message that prepares a statement, runs one, or does both. */
export interface Statement {
  kind: 'statement';
  bytes: Buffer;
  /** Empty for one that was prepared earlier. */
  sql: string;
  /** The text of what it runs, unless it only prepares. */
  executed: string | undefined;
  /** Set if it may run something other than `executed` reads as. */
  isInDoubt?: boolean;
  /** The same with its bound values, where a session's state may be made of them. */
  withValues?(): string;
  /** Gives the message with each database's name replaced. It throws if that cannot be done. */
  retargeted(names: Map<string, () => string>): Buffer;
  /** Gives a message that the server answers with an error which quotes `marker`. */
  failing(marker: string): Buffer;
}

/** One whole message from a driver. Text is in Latin-1, which keeps every byte as it is. */
export type Message = Login | Statement | { kind: 'other'; bytes: Buffer };

export interface ServerError {
  text: string;
  kind: 'missing table' | 'read only' | undefined;
}

/** Gives the text that the application gets in place of an error's own. */
export type Reword = (error: ServerError) => string;

/** A session that can be ended and opened again without its driver's knowing. */
export interface Session {
  /** It is `new` until its login is sent. */
  readonly state: 'new' | 'busy' | 'idle';
  /** Whether the driver has sent only some of a statement's messages. */
  readonly isMidStatement: boolean;
  /** As of the server's last answer. */
  readonly isInTransaction: boolean;
  /** The message that ends it. */
  readonly goodbye: Buffer;
  /** Gives what the server says last to a login that succeeds. */
  welcome(): Buffer;
  /** Gives a socket on which the session is as it was, once `settings` have been sent again. */
  reopen(access: ServerAccess, database: string, settings: string[]): Promise<Socket>;
}

/** The state of one connection's protocol. */
export interface Conversation {
  readonly session?: Session;
  /** Whether the server has answered all that it was sent. */
  readonly isIdle: boolean;
  readonly isInTransaction: boolean;
  /** Whether any statement may have begun a transaction, with no word of that from the server. */
  readonly beginsUnasked?: boolean;
  /** Takes the driver's bytes, and gives the messages that they complete. */
  read(bytes: Buffer): Message[];
  /** Hears of each message as it really leaves. */
  noteSent(message: Buffer): void;
  /** Takes the server's bytes, and gives those for the driver, or why the session has ended. */
  hear(bytes: Buffer, reword: Reword): Buffer | 'evicted' | 'no database';
  /** Gives the message for a statement of ours, and the first value of its answer, if it has one. */
  ask(sql: string): { bytes: Buffer; answer: Promise<string | undefined> };
  /** Where a session can change its database: a message for that, whose answer the driver is spared. */
  choose?(database: string): Buffer;
}

/** A server's protocol. */
export interface Wire {
  /** Whether ordinary SQL can write to a database other than the session's. */
  readonly crossesDatabases: boolean;
  /** Gives one value, which is the same by whichever address and role the server is asked. */
  readonly identityQuery: string;
  readonly stateRules: StateRules;
  /** As `Dialect.retarget`. It throws for a statement that the copy cannot serve. */
  retarget(sql: string, from: string, to: () => string): string;
  /** The statement that has the server refuse a session's writes, or take them again. */
  readOnly(isOn: boolean): string;
  /** A session of our own, in any database. */
  connect(dialect: DialectName, access: ServerAccess): AdminConnection;
  /** Whether a connection that starts with these bytes speaks it. */
  recognises(bytes: Buffer, from: 'driver' | 'server'): boolean;
  follow(): Conversation;
}

/** How a native addon opens a database that is a file. */
export interface Addon {
  recognises(exports: object): boolean;
  /** What the constructor's arguments name, if anything: a file's absolute path, or `:memory:`. */
  fileOf(args: unknown[]): string | undefined;
  /** Gives what the constructor would, for a connection that follows `destination`. */
  open(
    args: unknown[],
    construct: (args: unknown[]) => object,
    destination: Destination,
    work: TestWork | undefined,
  ): object;
}

export const toLatin1 = (text: string): string => Buffer.from(text).toString('latin1');
export const fromLatin1 = (text: string): string => Buffer.from(text, 'latin1').toString();

/** Collects bytes until a whole message is there. */
export class Pending {
  private chunks: Buffer[] = [];
  private size = 0;

  add(bytes: Buffer): void {
    this.chunks.push(bytes);
    this.size += bytes.length;
  }

  rest(): Buffer {
    return Buffer.concat(this.chunks);
  }

  /** Takes the next message, whose size `sizeOf` reads from a header of that length. */
  take(header: number, sizeOf: (bytes: Buffer) => number): Buffer | undefined {
    if (this.size < header) return undefined;
    if (this.chunks[0].length < header) this.chunks = [Buffer.concat(this.chunks)];
    const size = Math.max(header, sizeOf(this.chunks[0]));
    if (this.size < size) return undefined;
    const all = this.chunks.length > 1 ? Buffer.concat(this.chunks) : this.chunks[0];
    this.size -= size;
    this.chunks = this.size > 0 ? [all.subarray(size)] : [];
    return all.subarray(0, size);
  }
}
