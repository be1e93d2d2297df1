// As much of PostgreSQL's protocol as it takes to see a login, a statement and an error.
import { Pending, type Conversation, type Message, type Reword, type Wire } from '../outside/wire';
import { isStartup, message, rangeOfSql, startupSettings } from './messages';
import { PostgresSession } from './session';
import { retarget } from './syntax';

const SSL_REQUEST = 80877103;
const MISSING_TABLE = /^C(42P01|3F000)$/;
const EVICTED = 'C57P01';

function login(bytes: Buffer): Message {
  const settings = startupSettings(bytes);
  return {
    kind: 'login',
    bytes,
    database: settings.get('database') || (settings.get('user') ?? ''),
    to(database) {
      const text = [...settings.set('database', database)].flat().join('\0');
      return message('', `${bytes.toString('latin1', 4, 8)}${text}\0\0`);
    },
  };
}

function statement(bytes: Buffer): Message {
  const type = String.fromCharCode(bytes[0]);
  if (type !== 'Q' && type !== 'P' && type !== 'B') return { kind: 'other', bytes };
  const [start, end] = rangeOfSql(type, bytes);
  const sql = bytes.toString('latin1', start, end);
  return {
    kind: 'statement',
    bytes,
    sql,
    retargeted(names) {
      const text = [...names].reduce((text, [from, to]) => retarget(text, from, to), sql);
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

class PostgresConversation implements Conversation {
  readonly session = new PostgresSession();
  private readonly pending = new Pending();
  private hasLoggedIn = false;

  read(bytes: Buffer): Message[] {
    this.pending.add(bytes);
    const messages: Message[] = [];
    for (;;) {
      const type = Number(this.hasLoggedIn);
      const next = this.pending.take(type + 4, (header) => type + header.readUInt32BE(type));
      if (!next) return messages;
      if (this.hasLoggedIn) messages.push(statement(next));
      else messages.push(isStartup(next) ? login(next) : { kind: 'other', bytes: next });
      this.hasLoggedIn ||= isStartup(next);
    }
  }

  hear(bytes: Buffer, reword: Reword): Buffer | undefined {
    const startsAnswer = this.session.state === 'busy';
    this.session.noteReceived(bytes);
    if (bytes.length < 6 || bytes[0] !== 0x45 || bytes[5] !== 0x53) return bytes;
    const end = 1 + bytes.readUInt32BE(1);
    if (end > bytes.length) return bytes;
    const fields = bytes.toString('latin1', 5, end).split('\0');
    if (!startsAnswer) return end === bytes.length && fields.includes(EVICTED) ? undefined : bytes;
    // In the middle of a long answer, rows may look like the start of an error.
    if (!fields.some((field) => /^C[\dA-Z]{5}$/.test(field))) return bytes;
    const isMissingTable = fields.some((field) => MISSING_TABLE.test(field));
    const reworded = fields.map((field) =>
      field[0] === 'M' ? `M${reword(field.slice(1), isMissingTable)}` : field,
    );
    return Buffer.concat([message('E', reworded.join('\0')), bytes.subarray(end)]);
  }
}

export const wire: Wire = {
  crossesDatabases: false,
  recognises: (bytes, from) =>
    from === 'driver' &&
    bytes.length >= 8 &&
    bytes.readUInt32BE(0) === bytes.length &&
    (isStartup(bytes) || bytes.readUInt32BE(4) === SSL_REQUEST),
  portOf: (path) => Number(/\.s\.PGSQL\.(\d+)$/.exec(path)?.[1]) || undefined,
  follow: () => new PostgresConversation(),
};
