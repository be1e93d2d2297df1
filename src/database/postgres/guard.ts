// An error aborts the whole transaction, so a savepoint has to stand after the last write whenever a
// statement of the application runs.
import type { EventEmitter } from 'node:events';
import type { Writable } from 'node:stream';
import { message } from './messages';
import type { PostgresConnection } from './stand-in';

export const guard = 'factory_jest_guard';
export const renewGuard = `RELEASE ${guard}; SAVEPOINT ${guard}`;

const RENEWAL = message('Q', `${renewGuard}\0`);

/** What pg gives to cursors and other queries that speak the protocol themselves. */
interface Wire extends EventEmitter {
  stream: Writable;
}

interface Client extends PostgresConnection {
  readyForQuery?: boolean;
  connection?: Wire;
}

/** Moves the guard up to the last write, in the same packet as the statement that needs it. */
export class Guard {
  /** Whether there has been a write since the savepoint was set. */
  isBehind = false;
  /** The server's error, if it refused a renewal. The last write is then not safe. */
  failure: unknown;

  constructor(private readonly client: Client) {}

  before<Answer>(send: () => Promise<Answer>): Promise<Answer> {
    if (!this.isBehind) return send();
    this.isBehind = false;
    const { readyForQuery, connection: wire } = this.client;
    if (!readyForQuery || !wire?.stream?.writable) return this.renewThen(send);
    this.takeAnswer(wire);
    wire.stream.cork();
    try {
      wire.stream.write(RENEWAL);
      return send();
    } finally {
      wire.stream.uncork();
    }
  }

  /** For pg-native, and a client that is busy. */
  private async renewThen<Answer>(send: () => Promise<Answer>): Promise<Answer> {
    await this.client.query(renewGuard).catch((error: unknown) => {
      throw (this.failure = error);
    });
    return send();
  }

  /** pg did not ask, and would take the answer for that of the statement which follows. */
  private takeAnswer(wire: Wire): void {
    const { emit } = wire;
    wire.emit = (event: string, ...details: unknown[]): boolean => {
      if (event === 'errorMessage') this.failure = details[0];
      else if (event === 'readyForQuery') wire.emit = emit;
      else if (event !== 'commandComplete') return emit.call(wire, event, ...details);
      return true;
    };
  }
}
