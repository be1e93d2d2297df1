// As much of PostgreSQL's protocol as it takes to see a login, a statement and an error.
import { Pending, type Conversation, type Message, type Reword, type Wire } from '../outside/wire';
import { retarget } from './syntax';

const SSL_REQUEST = 80877103;
const MISSING_TABLE = /^C(42P01|3F000)$/;
const EVICTED = 'C57P01';

const isStartup = (bytes: Buffer): boolean => bytes.length > 8 && bytes.readUInt16BE(4) === 3;

/** A startup message has no type. */
function message(type: string, body: string): Buffer {
  const bytes = Buffer.from(`${type}\0\0\0\0${body}`, 'latin1');
  bytes.writeUInt32BE(bytes.length - type.length, type.length);
  return bytes;
}

function login(bytes: Buffer): Message {
  const pairs = bytes.toString('latin1', 8).matchAll(/([^\0]+)\0([^\0]*)\0/g);
  const settings = new Map([...pairs].map(([, key, value]) => [key, value]));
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

/** `Q` is a simple query. `P` prepares a statement, and `B` binds one. */
function statement(bytes: Buffer): Message {
  const type = String.fromCharCode(bytes[0]);
  if (!'QPB'.includes(type)) return { kind: 'other', bytes };
  const start = type === 'Q' ? 5 : bytes.indexOf(0, 5) + 1;
  const end = type === 'B' ? start : bytes.indexOf(0, start);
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
  private readonly pending = new Pending();
  private hasLoggedIn = false;
  private isAnswerDue = false;

  read(bytes: Buffer): Message[] {
    this.pending.add(bytes);
    const messages: Message[] = [];
    for (;;) {
      const type = Number(this.hasLoggedIn);
      const next = this.pending.take(type + 4, (header) => type + header.readUInt32BE(type));
      if (!next) return messages;
      this.isAnswerDue = true;
      if (this.hasLoggedIn) messages.push(statement(next));
      else messages.push(isStartup(next) ? login(next) : { kind: 'other', bytes: next });
      this.hasLoggedIn ||= isStartup(next);
    }
  }

  hear(bytes: Buffer, reword: Reword): Buffer | undefined {
    const startsAnswer = this.isAnswerDue;
    this.isAnswerDue = false;
    if (bytes.length < 6 || bytes[0] !== 0x45 || bytes[5] !== 0x53) return bytes;
    const end = 1 + bytes.readUInt32BE(1);
    if (end > bytes.length) return bytes;
    const fields = bytes.toString('latin1', 5, end).split('\0');
    if (!startsAnswer) return end === bytes.length && fields.includes(EVICTED) ? undefined : bytes;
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
