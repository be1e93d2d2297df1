import type { Socket } from 'node:net';

/** What a statement gave, in the same shape from every driver. */
export interface Answer {
  rows: Record<string, unknown>[];
  /** How many rows it inserted, updated or deleted. */
  changed: number;
  /** After an insert: on MySQL the first new id, and on SQLite the last rowid. */
  lastId?: number | bigint | string;
}

/** An open connection of any driver. */
export interface DriverConnection {
  query(sql: string, values?: unknown[]): Promise<Answer>;
  end(): Promise<void>;
  /** For a driver that leaves foreign keys unchecked until the application turns them on. */
  enforceKeys?(): void;
  socket?: Pick<Socket, 'ref' | 'unref'>;
}

/** Opens a connection, and calls `lost` if it breaks. */
export type Connect = (lost: () => void) => Promise<DriverConnection>;

export const CONNECT_TIMEOUT_MS = 5000;

/** A stream of the application's own making need not be a socket. */
export const unrefable = (stream?: Partial<Socket>): Socket | undefined =>
  stream?.unref ? (stream as Socket) : undefined;

/** A connection that is opened when needed, again after it breaks, and never keeps the process alive. */
export class KeptConnection {
  private opened: Promise<DriverConnection> | undefined;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly connect: Connect) {}

  send(sql: string, values?: unknown[]): Promise<Answer> {
    const answer = this.last.then(async () => {
      const opened = await this.open();
      opened.socket?.ref();
      return opened.query(sql, values).finally(() => opened.socket?.unref());
    });
    this.last = answer.catch(() => undefined);
    return answer;
  }

  async close(): Promise<void> {
    await this.last;
    const opened = await this.opened;
    this.opened = undefined;
    opened?.socket?.ref();
    await opened?.end().catch(() => undefined);
  }

  private open(): Promise<DriverConnection> {
    if (this.opened) return this.opened;
    const forget = (): void => {
      if (this.opened === opened) this.opened = undefined;
    };
    const opened = (this.opened = this.connect(forget));
    opened.catch(forget);
    return opened;
  }
}
