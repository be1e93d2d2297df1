// As much of MySQL's protocol as it takes to see a login, a statement and an error. All SQL passes
// here as the server will read it, after the driver has filled its placeholders in.
import { FactoryError } from '../../../support/factory-error';
import type { Conversation, Login, Message, Reword, ServerError, Wire } from '../../drivers/wire';
import { Pending } from '../../drivers/wire';
import { connectToMysql } from '../admin-connection';
import { retargetCatalogue } from './catalogue-names';
import { guardDynamicSql } from './dynamic-sql';
import { withOwnLocks } from './named-locks';
import { PreparedStatements } from './prepared-statements';
import { retarget } from '../retarget';
import { stateRules } from './session-changes';
import {
  capability,
  databaseOffset,
  LONGEST_PAYLOAD,
  offsetAfterAttributes,
  OwnAnswers,
  packets,
  readLength,
  sizeOf,
} from './packets';

const command = { use: 0x02, query: 0x03, changeUser: 0x11, prepare: 0x16, execute: 0x17 };
const BULK_EXECUTE = 0xfa;
const IN_TRANSACTION = 0x1;
const AUTOCOMMIT = 0x2;
const NO_BACKSLASH_ESCAPES = 0x200;
/** Sending long data and closing a statement get no answer. */
const UNANSWERED = [0x18, 0x19];
const ERROR_KINDS: Record<number, ServerError['kind']> = {
  1146: 'missing table',
  1792: 'read only',
};

const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

function login(bytes: Buffer, start: number, end = bytes.indexOf(0, start)): Login {
  return {
    kind: 'login',
    isFirst: false,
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
  isInTransaction = false;
  beginsUnasked = false;
  private hasAttributes = false;
  /** The packets so far of a command that takes several. */
  private long: Buffer[] = [];
  private lastSequence = 0;
  private isAnswerDue = false;
  private readonly own = new OwnAnswers();
  private readonly sentOwn = new WeakSet<Buffer>();
  private readonly prepared = new PreparedStatements();

  get isIdle(): boolean {
    return this.stage === 'commands' && !this.isAnswerDue;
  }

  read(bytes: Buffer): Message[] {
    this.pending.add(bytes);
    const messages: Message[] = [];
    for (let packet; (packet = this.pending.take(4, sizeOf));) {
      // The packets of a long upload count up to 255, and go on from 0.
      const isCommand = this.long.length > 0 || (packet[3] === 0 && this.lastSequence !== 255);
      this.lastSequence = packet.length > 4 ? packet[3] : 0;
      if (this.stage !== 'commands') messages.push(this.handshake(packet));
      else if (!isCommand) messages.push({ kind: 'other', bytes: packet });
      else {
        this.long.push(packet);
        if (packet.length - 4 < LONGEST_PAYLOAD) messages.push(this.command(this.long.splice(0)));
      }
    }
    return messages;
  }

  noteSent(bytes: Buffer): void {
    if (this.sentOwn.delete(bytes)) return;
    const type = bytes[3] === 0 ? bytes[4] : undefined;
    if (type === command.prepare) this.prepared.noteSent(this.isAnswerDue);
    this.isAnswerDue ||= !UNANSWERED.includes(type!);
  }

  ask(sql: string): ReturnType<Conversation['ask']> {
    const answer = new Promise<string | undefined>((resolve) => this.own.due.push(resolve));
    return { bytes: this.asOwn(this.query(sql)), answer };
  }

  choose(database: string): Buffer {
    this.own.due.push(undefined);
    return this.asOwn(packets(Buffer.concat([Buffer.of(command.use), latin1(database)])));
  }

  hear(bytes: Buffer, reword: Reword): Buffer {
    if (this.stage === 'greeting') return this.greeting(bytes);
    bytes = this.own.without(bytes);
    if (!this.isAnswerDue || bytes.length < 11) return bytes;
    this.isAnswerDue = false;
    const end = sizeOf(bytes);
    if (end > bytes.length) return bytes;
    if (!this.prepared.takeAnswer(bytes) && bytes[4] === 0) this.noteStatus(bytes);
    if (bytes[4] !== 0xff || bytes[7] !== 0x23) return bytes;

    const given = this.own.takeError() ?? bytes.toString('latin1', 13, end);
    const text = reword({ text: given, kind: ERROR_KINDS[bytes.readUInt16LE(5)] });
    const error = packets(Buffer.concat([bytes.subarray(4, 13), latin1(text)]), bytes[3]);
    return Buffer.concat([error, bytes.subarray(end)]);
  }

  private asOwn(bytes: Buffer): Buffer {
    this.sentOwn.add(bytes);
    return bytes;
  }

  private noteStatus(ok: Buffer): void {
    const [, status] = readLength(ok, readLength(ok, 5)[1]);
    this.isInTransaction = (ok.readUInt16LE(status) & IN_TRANSACTION) !== 0;
    this.beginsUnasked = !(ok.readUInt16LE(status) & AUTOCOMMIT);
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
    if (!(flags & capability.withDatabase)) {
      return { ...login(bytes, bytes.length, bytes.length), isFirst: true };
    }
    const start = databaseOffset(bytes, 36, (flags & capability.lengthEncodedAuth) !== 0);
    return { ...login(bytes, start), isFirst: true, mayNameNone: true };
  }

  private command(parts: Buffer[]): Message {
    const bytes = parts.length > 1 ? Buffer.concat(parts) : parts[0];
    const type = bytes[4];
    if (type === command.use) return login(bytes, 5, bytes.length);
    if (type === command.changeUser) return login(bytes, databaseOffset(bytes, 5, false));
    const hasSql = type === command.query || type === command.prepare;
    if (!hasSql && type !== command.execute && type !== BULK_EXECUTE) {
      return { kind: 'other', bytes };
    }
    const payload = Buffer.concat(hasSql ? parts.map((part) => part.subarray(4)) : []);
    const start = type === command.query && this.hasAttributes ? offsetAfterAttributes(payload) : 1;
    const sql = payload.toString('latin1', start);
    if (type === command.prepare) this.prepared.noteRead(sql);
    const bound = hasSql ? undefined : this.prepared.find(bytes.readUInt32LE(5));
    let hasAdded = false;
    return {
      kind: 'statement',
      bytes,
      sql,
      executed: type === command.query ? sql : bound?.sql,
      // The server would end a string elsewhere than our reader does.
      isInDoubt: bound?.isGuess || (!this.mode.backslashEscapes && sql.includes("\\'")),
      failing: (marker) => {
        if (hasAdded) this.own.due.pop();
        return this.query(marker);
      },
      retargeted: (names) => {
        const { backslashEscapes } = this.mode;
        const named = retargetCatalogue(this.retarget(sql, names), names, backslashEscapes);
        const text = withOwnLocks(named, [...names.values()][0], this.mode);
        const guarded =
          type === command.query
            ? guardDynamicSql(text, [...names.keys()], this.mode)
            : { sql: text };
        if (guarded.sql === sql) return bytes;
        const changed = packets(Buffer.concat([payload.subarray(0, start), latin1(guarded.sql)]));
        if (!guarded.first) return changed;
        hasAdded = true;
        this.own.due.push(undefined);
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
    const mayChangeMode =
      sql.includes('\\') && /no_backslash_escapes/i.test(sql) && /sql_mode/i.test(sql);
    if (!mayChangeMode || text === under(!backslashEscapes)) return text;
    throw new FactoryError(
      'factory-jest cannot tell where this script names the configured database, because it ' +
        'changes the meaning of a backslash on its way. Set sql_mode in a query of its own.',
    );
  }
}

export const wire: Wire = {
  crossesDatabases: true,
  // MariaDB has no `server_uuid`. Two servers of one host share neither a folder nor a port.
  identityQuery: "SELECT CONCAT_WS(' ', HEX(@@hostname), HEX(@@datadir), @@port) AS identity",
  stateRules,
  retarget,
  readOnly: (isOn) => `SET SESSION TRANSACTION READ ${isOn ? 'ONLY' : 'WRITE'}`,
  connect: (dialect, { driver, login }) =>
    connectToMysql(dialect === 'mariadb' ? dialect : 'mysql', driver!, login),
  recognises: (bytes, from) =>
    from === 'server' && bytes.length > 20 && bytes[3] === 0 && bytes[4] === 10,
  follow: () => new MysqlConversation(),
};
