// As much of MySQL's protocol as it takes to see a login, a statement and an error. All SQL passes
// here as the server will read it, after the driver has filled its placeholders in.
import { FactoryError } from '../../support/factory-error';
import { Pending, type Conversation, type Message, type Reword, type Wire } from '../outside/wire';
import { guardDynamicSql } from './dynamic-sql';
import { retarget } from './retarget';
import {
  capability,
  databaseOffset,
  LONGEST_PAYLOAD,
  offsetAfterAttributes,
  OwnAnswers,
  packets,
  readLength,
  sizeOf,
} from './wire-packets';

const command = { use: 0x02, query: 0x03, changeUser: 0x11, prepare: 0x16, execute: 0x17 };
const BULK_EXECUTE = 0xfa;
const NO_BACKSLASH_ESCAPES = 0x200;
const NO_SUCH_TABLE = 1146;

const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

function login(
  bytes: Buffer,
  start: number,
  end = bytes.indexOf(0, start),
): Message & { kind: 'login' } {
  return {
    kind: 'login',
    bytes,
    database: bytes.toString('latin1', start, end),
    to(database) {
      const parts = [bytes.subarray(4, start), latin1(database), bytes.subarray(end)];
      return packets(Buffer.concat(parts), bytes[3]);
    },
  };
}

class MysqlConversation implements Conversation {
  private readonly pending = new Pending();
  private readonly mode = { isMariadb: false, backslashEscapes: true };
  private stage: 'greeting' | 'login' | 'commands' = 'greeting';
  private hasAttributes = false;
  /** The packets so far of a command that takes several. */
  private long: Buffer[] = [];
  private lastSequence = 0;
  private isAnswerDue = false;
  /** The answer to a prepare starts like an OK packet, and is none. */
  private isPreparing = false;
  private readonly own = new OwnAnswers();

  read(bytes: Buffer): Message[] {
    this.pending.add(bytes);
    const messages: Message[] = [];
    for (let packet; (packet = this.pending.take(4, sizeOf));) {
      // The packets of a long upload count up to 255, and go on from 0.
      const isCommand = this.long.length > 0 || (packet[3] === 0 && this.lastSequence !== 255);
      this.lastSequence = packet.length > 4 ? packet[3] : 0;
      this.isAnswerDue = true;
      if (this.stage !== 'commands') messages.push(this.handshake(packet));
      else if (!isCommand) messages.push({ kind: 'other', bytes: packet });
      else {
        this.long.push(packet);
        if (packet.length - 4 < LONGEST_PAYLOAD) messages.push(this.command(this.long.splice(0)));
      }
    }
    return messages;
  }

  hear(bytes: Buffer, reword: Reword): Buffer {
    if (this.stage === 'greeting') return this.greeting(bytes);
    bytes = this.own.without(bytes);
    if (!this.isAnswerDue || bytes.length < 11) return bytes;
    this.isAnswerDue = false;
    const end = sizeOf(bytes);
    if (end > bytes.length) return bytes;
    if (bytes[4] === 0 && !this.isPreparing) this.noteStatus(bytes);
    if (bytes[4] !== 0xff || bytes[7] !== 0x23) return bytes;

    const given = this.own.takeError() ?? bytes.toString('latin1', 13, end);
    const isMissingTable = bytes.readUInt16LE(5) === NO_SUCH_TABLE;
    const text = reword(given, isMissingTable);
    const error = packets(Buffer.concat([bytes.subarray(4, 13), latin1(text)]), bytes[3]);
    return Buffer.concat([error, bytes.subarray(end)]);
  }

  private noteStatus(ok: Buffer): void {
    const [, status] = readLength(ok, readLength(ok, 5)[1]);
    this.mode.backslashEscapes = !(ok.readUInt16LE(status) & NO_BACKSLASH_ESCAPES);
  }

  /** Compressed SQL could not be read, so the server seems not to offer compression. */
  private greeting(bytes: Buffer): Buffer {
    const versionEnd = bytes.indexOf(0, 5);
    this.mode.isMariadb = bytes.toString('latin1', 5, versionEnd).includes('MariaDB');
    bytes[versionEnd + 14] &= ~capability.compress;
    this.stage = 'login';
    return bytes;
  }

  private handshake(bytes: Buffer): Message {
    bytes[4] &= ~capability.compress;
    // The request for TLS is the first 32 bytes of a login.
    if (bytes.length === 36) return { kind: 'other', bytes };
    this.stage = 'commands';
    const flags = bytes.readUInt32LE(4);
    this.hasAttributes = !this.mode.isMariadb && (flags & capability.queryAttributes) !== 0;
    if (!(flags & capability.withDatabase)) return login(bytes, bytes.length, bytes.length);
    const start = databaseOffset(bytes, 36, (flags & capability.lengthEncodedAuth) !== 0);
    const later = (database: string): Buffer => {
      this.own.due += 1;
      return packets(Buffer.concat([Buffer.of(command.use), latin1(database)]));
    };
    return { ...login(bytes, start), later };
  }

  private command(parts: Buffer[]): Message {
    const bytes = parts.length > 1 ? Buffer.concat(parts) : parts[0];
    const type = bytes[4];
    this.isPreparing = type === command.prepare;
    if (type === command.use) return login(bytes, 5, bytes.length);
    if (type === command.changeUser) return login(bytes, databaseOffset(bytes, 5, false));
    const hasSql = type === command.query || type === command.prepare;
    if (!hasSql && type !== command.execute && type !== BULK_EXECUTE) {
      return { kind: 'other', bytes };
    }
    const payload = Buffer.concat(hasSql ? parts.map((part) => part.subarray(4)) : []);
    const start = type === command.query && this.hasAttributes ? offsetAfterAttributes(payload) : 1;
    const sql = payload.toString('latin1', start);
    let added = 0;
    return {
      kind: 'statement',
      bytes,
      sql,
      failing: (marker) => ((this.own.due -= added), this.query(marker)),
      retargeted: (names) => {
        const text = this.retarget(sql, names);
        const guarded =
          type === command.query
            ? guardDynamicSql(text, [...names.keys()], this.mode)
            : { sql: text };
        if (guarded.sql === sql) return bytes;
        const changed = packets(Buffer.concat([payload.subarray(0, start), latin1(guarded.sql)]));
        if (!guarded.first) return changed;
        this.own.due += added = 1;
        return Buffer.concat([this.query(guarded.first), changed]);
      },
    };
  }

  private query(sql: string): Buffer {
    return packets(latin1(`\x03${this.hasAttributes ? '\0\x01' : ''}${sql}`));
  }

  private retarget(sql: string, names: Map<string, () => string>): string {
    const under = (escapes: boolean): string =>
      [...names].reduce((text, [from, to]) => retarget(text, from, to, escapes), sql);
    const { backslashEscapes } = this.mode;
    const text = under(backslashEscapes);
    const mayChangeMode = sql.includes('\\') && /sql_mode[^;]*no_backslash_escapes/i.test(sql);
    if (!mayChangeMode || text === under(!backslashEscapes)) return text;
    throw new FactoryError(
      'factory-jest cannot tell where this script names the configured database, because it ' +
        'changes the meaning of a backslash on its way. Set sql_mode in a query of its own.',
    );
  }
}

export const wire: Wire = {
  crossesDatabases: true,
  recognises: (bytes, from) =>
    from === 'server' && bytes.length > 20 && bytes[3] === 0 && bytes[4] === 10,
  portOf: () => undefined,
  follow: () => new MysqlConversation(),
};
