// PostgreSQL clones or drops a database only while nobody is connected. An application's idle
// session is therefore ended behind its driver's back, and opened again when it is next used.
import type { Socket } from 'node:net';
import { connectAs } from '../outside/hook-state';
import { fromLatin1, Pending, type Session } from '../outside/wire';
import { parseSql } from '../sql/parse';
import type { Access } from '../template/store';
import { isStartup, message, rangeOfSql, startupSettings } from './messages';
import { syntax } from './syntax';

/** The part of the pg package that is used here. test/connections/drivers.test.mjs guards it. */
interface Driver {
  Client: new (options: object) => {
    connection: { stream: Socket };
    getStartupConf(): Record<string, string>;
    on(event: 'error', listener: () => void): void;
    connect(): Promise<void>;
  };
}

const READY = Buffer.from('Z\0\0\0\x05', 'latin1');
const SETS = /^\s*(set\s+(?!local\b|constraints\b)|reset\b)/i;
/** State that a new session could not be given. */
const OTHER_STATE = /^\s*(listen|prepare|declare)\b|advisory_lock|\bcreate\s+temp|set_config/i;

/** Sends messages, and drops the answers. */
function replay(socket: Socket, batches: Buffer[]): Promise<void> {
  const answers = new Pending();
  let left = batches.length;
  return new Promise<void>((resolve, reject) => {
    if (left === 0) return resolve();
    socket.once('close', () => reject(new Error('The server closed the connection.')));
    socket.on('data', (bytes: Buffer) => {
      answers.add(bytes);
      for (let next; (next = answers.take(5, (header) => 1 + header.readUInt32BE(1)));) {
        if (next[0] === READY[0] && --left === 0) resolve();
      }
    });
    socket.write(Buffer.concat(batches));
  }).finally(() => socket.removeAllListeners('data'));
}

export class PostgresSession implements Session {
  readonly goodbye = message('X', '');
  state: Session['state'] = 'new';
  private startup = new Map<string, string>();
  private hasOtherState = false;
  /** Its settings and named statements, each once, in the order in which they were last sent. */
  private readonly setup = new Map<string, Buffer>();

  noteSent(bytes: Buffer): void {
    if (isStartup(bytes)) this.startup = startupSettings(bytes);
    if (this.startup.size > 0) this.state = 'busy';
    const type = String.fromCharCode(bytes[0]);
    const name = (at: number): string => bytes.toString('latin1', at, bytes.indexOf(0, at));
    if (type === 'C') this.setup.delete(`P${name(6)}`);
    if (type === 'P' && name(5)) this.keep(`P${name(5)}`, Buffer.concat([bytes, message('S', '')]));
    if (type !== 'Q' && type !== 'P') return;
    const sql = bytes.toString('latin1', ...rangeOfSql(type, bytes));
    this.hasOtherState ||= OTHER_STATE.test(sql);
    if (!SETS.test(sql)) return;
    const parsed = parseSql(sql, syntax);
    for (const part of parsed.parts ?? [parsed]) {
      if (part.kind === 'setting') this.keep(`Q${part.sql}`, message('Q', `${part.sql}\0`));
    }
  }

  noteReceived(bytes: Buffer): void {
    if (!bytes.subarray(-6, -1).equals(READY)) return;
    this.state = bytes.at(-1) === 0x49 && !this.hasOtherState ? 'idle' : 'stateful';
  }

  /** pg logs in, since that may take a password. Then the socket is taken from it. */
  async reopen({ driver, login }: Omit<Access, 'folder'>, database: string): Promise<Socket> {
    const settings = Object.fromEntries([...this.startup].map((pair) => pair.map(fromLatin1)));
    const client = new (driver as Driver).Client({ ...login.options, user: settings.user });
    client.getStartupConf = () => ({ ...settings, database });
    client.on('error', () => {});
    await connectAs('admin', () => client.connect());
    const socket = client.connection.stream.removeAllListeners('data');
    await replay(socket, [...this.setup.values()]);
    return socket;
  }

  private keep(key: string, batch: Buffer): void {
    this.setup.delete(key);
    this.setup.set(key, batch);
  }
}
