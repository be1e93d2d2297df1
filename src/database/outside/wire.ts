// What a database's folder tells of its drivers' traffic.
import type { Socket } from 'node:net';
import type { Access } from '../template/store';
import type { Destination } from './redirector';

/** One whole message from a driver. Text is in Latin-1, which keeps every byte as it is. */
export type Message =
  | { kind: 'other'; bytes: Buffer }
  | {
      /** It chooses the session's database. */
      kind: 'login';
      bytes: Buffer;
      database: string;
      to(database: string): Buffer;
      /** Where a session can log in to no database, gives the message that chooses one later. */
      later?(database: string): Buffer;
    }
  | {
      kind: 'statement';
      bytes: Buffer;
      /** Empty for one that was prepared earlier. */
      sql: string;
      /** Gives the message with each database's name replaced. It throws if that cannot be done. */
      retargeted(names: Map<string, () => string>): Buffer;
      /** Gives a message that the server answers with an error which quotes `marker`. */
      failing(marker: string): Buffer;
    };

/** Gives the text that the application gets in place of an error's own. */
export type Reword = (text: string, isMissingTable: boolean) => string;

/** A session that can be ended and opened again without its driver's knowing. */
export interface Session {
  /** It is `new` until its login is sent, and `stateful` if it has what a new one would lack. */
  readonly state: 'new' | 'busy' | 'idle' | 'stateful';
  /** The message that ends it. */
  readonly goodbye: Buffer;
  noteSent(message: Buffer): void;
  /** Gives a socket on which the session is as it was. */
  reopen(access: Omit<Access, 'folder'>, database: string): Promise<Socket>;
}

/** The state of one connection's protocol. */
export interface Conversation {
  readonly session?: Session;
  /** Takes the driver's bytes, and gives the messages that they complete. */
  read(bytes: Buffer): Message[];
  /** Takes the server's bytes, and gives those for the driver, or nothing if it was evicted. */
  hear(bytes: Buffer, reword: Reword): Buffer | undefined;
}

/** A server's protocol. */
export interface Wire {
  /** Whether ordinary SQL can write to a database other than the session's. */
  readonly crossesDatabases: boolean;
  /** Whether a connection that starts with these bytes speaks it. */
  recognises(bytes: Buffer, from: 'driver' | 'server'): boolean;
  /** The port that a socket's path stands for, if the path tells. */
  portOf(path: string): number | undefined;
  follow(): Conversation;
}

/** How a native addon opens a database that is a file. */
export interface Addon {
  /** The package that loads it. */
  readonly driver: string;
  recognises(exports: object): boolean;
  /** The absolute path of the file that the constructor's arguments name, if they name one. */
  fileOf(args: unknown[]): string | undefined;
  /** Gives what the constructor would, for a connection that follows `destination`. */
  open(args: unknown[], construct: (args: unknown[]) => object, destination: Destination): object;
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
