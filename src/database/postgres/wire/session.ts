// PostgreSQL clones or drops a database only while nobody is connected. An application's idle
// session is therefore ended behind its driver's back, and opened again when it is next used.
import type { Socket } from 'node:net';
import { connectAs } from '../../drivers/owner';
import { fromLatin1, Pending, type Session } from '../../drivers/wire';
import type { ServerAccess } from '../../store/store';
import { postgresDriver } from '../drivers';
import { isStartup, message, sizeOf, startupSettings, stringAt } from './messages';

/** Sends messages, and drops the answers. */
function replay(socket: Socket, batches: Buffer[]): Promise<void> {
  const answers = new Pending();
  let left = batches.length;
  return new Promise<void>((resolve, reject) => {
    if (left === 0) return resolve();
    socket.once('close', () => reject(new Error('The server closed the connection.')));
    socket.on('data', (bytes: Buffer) => {
      answers.add(bytes);
      for (let next; (next = answers.take(5, sizeOf));) {
        if (String.fromCharCode(next[0]) === 'Z' && --left === 0) resolve();
      }
    });
    socket.write(Buffer.concat(batches));
  }).finally(() => socket.removeAllListeners('data'));
}

export class PostgresSession implements Session {
  readonly goodbye = message('X', '');
  isMidStatement = false;
  isInTransaction = false;
  private startup = new Map<string, string>();
  /** The messages that prepare its named statements. */
  private readonly prepared = new Map<string, Buffer>();
  /** The type of each message that the server has yet to end its answer to. A driver may send many at once. */
  private due: string[] = [];
  private answers = new Pending();

  get state(): Session['state'] {
    if (this.startup.size === 0) return 'new';
    return this.isMidStatement || this.due.length > 0 ? 'busy' : 'idle';
  }

  noteSent(bytes: Buffer): void {
    const type = String.fromCharCode(bytes[0]);
    if (isStartup(bytes)) this.startup = startupSettings(bytes);
    if (isStartup(bytes) || 'QSF'.includes(type)) this.due.push(type);
    if ('PBDECQSX'.includes(type)) this.isMidStatement = type !== 'Q' && type !== 'S';
    if (type === 'C') this.prepared.delete(stringAt(bytes, 6));
    if (type === 'P' && stringAt(bytes, 5)) {
      this.prepared.set(stringAt(bytes, 5), Buffer.concat([bytes, message('S', '')]));
    }
  }

  noteReceived(bytes: Buffer): void {
    // The answer to a request for TLS is a single byte.
    if (this.state === 'new') return;
    this.answers.add(bytes);
    for (let next; (next = this.answers.take(5, sizeOf));) {
      const type = String.fromCharCode(next[0]);
      // While it takes the rows of a COPY, the server ignores a Sync. The driver sends another.
      if (type === 'G' && this.due[0] === 'S') [this.isMidStatement, this.due] = [true, []];
      if (type !== 'Z') continue;
      this.due.shift();
      this.isInTransaction = next[5] !== 0x49;
    }
  }

  welcome(): Buffer {
    [this.due, this.answers] = [[], new Pending()];
    return Buffer.concat([message('R', '\0\0\0\0'), message('Z', 'I')]);
  }

  /** A driver logs in, since that may take a password. Then the socket is taken from it. */
  async reopen({ driver, login }: ServerAccess, database: string, sets: string[]): Promise<Socket> {
    const settings = Object.fromEntries([...this.startup].map((pair) => pair.map(fromLatin1)));
    const socket = await connectAs('admin', () =>
      postgresDriver(driver!).logIn(login.options, { ...settings, database }),
    );
    const again = sets.map((sql) => message('Q', `${sql}\0`));
    await replay(socket, [...again, ...this.prepared.values()]);
    return socket;
  }
}
