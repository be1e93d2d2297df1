// As much of PostgreSQL's protocol as it takes to see a login, a statement and an error.
import type { Conversation, Login, Message, Reword, ServerError, Wire } from '../../drivers/wire';
import { Pending } from '../../drivers/wire';
import { connectToPostgres } from '../admin-connection';
import { firstValue, isStartup, message, rangeOfSql, sizeOf, startupSettings } from './messages';
import { stringAt, withValues } from './messages';
import { retargetOrRefuse } from '../retarget';
import { PostgresSession } from './session';
import { stateRules } from './session-changes';

const SSL_REQUEST = 80877103;
const ERROR_KINDS: Record<string, ServerError['kind']> = {
  C42P01: 'missing table',
  C3F000: 'missing table',
  C25006: 'read only',
};
const EVICTED = 'C57P01';
const NO_DATABASE = '\0C3D000\0';

function login(bytes: Buffer): Login {
  const settings = startupSettings(bytes);
  return {
    kind: 'login',
    isFirst: true,
    bytes,
    database: settings.get('database') || (settings.get('user') ?? ''),
    to(database) {
      const text = [...settings.set('database', database)].flat().join('\0');
      return message('', `${bytes.toString('latin1', 4, 8)}${text}\0\0`);
    },
  };
}

class PostgresConversation implements Conversation {
  readonly session = new PostgresSession();
  private readonly pending = new Pending();
  private hasLoggedIn = false;
  private hasBeenReady = false;
  /** The text of each prepared statement, by its name. */
  private readonly prepared = new Map<string, string>();
  /** Who waits for the answer to each statement of ours. */
  private readonly askers: ((value: string | undefined) => void)[] = [];
  private answers = new Pending();
  private value: string | undefined;

  get isIdle(): boolean {
    return this.session.state === 'idle';
  }

  get isInTransaction(): boolean {
    return this.session.isInTransaction;
  }

  read(bytes: Buffer): Message[] {
    this.pending.add(bytes);
    const messages: Message[] = [];
    for (;;) {
      const type = Number(this.hasLoggedIn);
      const next = this.pending.take(type + 4, (header) => type + header.readUInt32BE(type));
      if (!next) return messages;
      if (this.hasLoggedIn) messages.push(this.statement(next));
      else messages.push(isStartup(next) ? login(next) : { kind: 'other', bytes: next });
      this.hasLoggedIn ||= isStartup(next);
    }
  }

  noteSent(bytes: Buffer): void {
    this.session.noteSent(bytes);
  }

  ask(sql: string): ReturnType<Conversation['ask']> {
    const answer = new Promise<string | undefined>((resolve) => this.askers.push(resolve));
    return { bytes: message('Q', `${sql}\0`), answer };
  }

  hear(bytes: Buffer, reword: Reword): ReturnType<Conversation['hear']> {
    const startsAnswer = this.session.state === 'busy';
    this.session.noteReceived(bytes);
    if (this.askers.length > 0) return this.withoutOwnAnswers(bytes);
    this.hasBeenReady ||= this.isIdle;
    if (!this.hasBeenReady && bytes.includes(NO_DATABASE)) return 'no database';
    // An error may come after word that the statement was parsed, bound and described.
    let start = 0;
    while (start + 5 < bytes.length && '123ntT'.includes(String.fromCharCode(bytes[start]))) {
      start += sizeOf(bytes.subarray(start));
    }
    if (bytes[start] !== 0x45 || bytes[start + 5] !== 0x53) return bytes;
    const end = start + sizeOf(bytes.subarray(start));
    if (end > bytes.length) return bytes;
    const fields = bytes.toString('latin1', start + 5, end).split('\0');
    if (!startsAnswer) return end === bytes.length && fields.includes(EVICTED) ? 'evicted' : bytes;
    // In the middle of a long answer, rows may look like the start of an error.
    const code = fields.find((field) => /^C[\dA-Z]{5}$/.test(field));
    if (!code) return bytes;
    const reworded = fields.map((field) =>
      field[0] === 'M' ? `M${reword({ text: field.slice(1), kind: ERROR_KINDS[code] })}` : field,
    );
    const error = message('E', reworded.join('\0'));
    return Buffer.concat([bytes.subarray(0, start), error, bytes.subarray(end)]);
  }

  /** A notification, or word of a setting's new value, is the driver's whenever it comes. */
  private withoutOwnAnswers(bytes: Buffer): Buffer {
    const kept: Buffer[] = [];
    this.answers.add(bytes);
    for (let next; this.askers.length > 0 && (next = this.answers.take(5, sizeOf));) {
      const type = String.fromCharCode(next[0]);
      if (type === 'A' || type === 'S') kept.push(next);
      if (type === 'D') this.value ??= firstValue(next);
      if (type !== 'Z') continue;
      this.askers.shift()!(this.value);
      this.value = undefined;
    }
    if (this.askers.length > 0) return Buffer.concat(kept);
    kept.push(this.answers.rest());
    this.answers = new Pending();
    return Buffer.concat(kept);
  }

  /** `Q` is a simple query, `P` prepares a statement, and `B` binds one to run it. */
  private statement(bytes: Buffer): Message {
    const type = String.fromCharCode(bytes[0]);
    if (type !== 'Q' && type !== 'P' && type !== 'B') return { kind: 'other', bytes };
    const [start, end] = rangeOfSql(type, bytes);
    const sql = bytes.toString('latin1', start, end);
    if (type === 'P') this.prepared.set(stringAt(bytes, 5), sql);
    const bound = type === 'B' ? (this.prepared.get(stringAt(bytes, start)) ?? '') : undefined;
    return {
      kind: 'statement',
      bytes,
      sql,
      executed: type === 'Q' ? sql : bound,
      // SQL's own PREPARE may have given a statement its name.
      isInDoubt: type === 'B' && !this.prepared.has(stringAt(bytes, start)),
      withValues: bound && /set_config/i.test(bound) ? () => withValues(bound, bytes) : undefined,
      retargeted(names) {
        const text = [...names].reduce((text, [from, to]) => retargetOrRefuse(text, from, to), sql);
        if (text === sql) return bytes;
        return message(
          type,
          bytes.toString('latin1', 5, start) + text + bytes.toString('latin1', end),
        );
      },
      // After a failed `P`, the server skips to the end of the driver's batch.
      failing: (marker) =>
        type === 'Q' ? message('Q', `${marker}\0`) : message('P', `\0${marker}\0\0\0`),
    };
  }
}

export const wire: Wire = {
  crossesDatabases: false,
  // A standby has its primary's.
  identityQuery: 'SELECT system_identifier FROM pg_catalog.pg_control_system()',
  stateRules,
  retarget: retargetOrRefuse,
  readOnly: (isOn) => `SET default_transaction_read_only = ${isOn ? 'on' : 'DEFAULT'}`,
  connect: (_dialect, { driver, login }) =>
    connectToPostgres(driver!, login, ['postgres', 'template1', login.database]),
  recognises: (bytes, from) =>
    from === 'driver' &&
    bytes.length >= 8 &&
    bytes.readUInt32BE(0) === bytes.length &&
    (isStartup(bytes) || bytes.readUInt32BE(4) === SSL_REQUEST),
  follow: () => new PostgresConversation(),
};
