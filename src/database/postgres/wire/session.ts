// PostgreSQL clones or drops a database only while nobody is connected. An application's idle
// session is therefore ended behind its driver's back, and opened again when it is next used.
import type { Socket } from 'node:net';
import { connectAs } from '../../drivers/owner';
import { fromLatin1, Pending, type Session } from '../../drivers/wire';
import type { ServerAccess } from '../../store/store';
import { postgresDriver } from '../drivers';
import { isStartup, message, sizeOf, startupSettings, stringAt } from './messages';

const READY = Buffer.from('Z\0\0\0\x05', 'latin1');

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
        if (next[0] === READY[0] && --left === 0) resolve();
      }
    });
    socket.write(Buffer.concat(batches));
  }).finally(() => socket.removeAllListeners('data'));
}

export class PostgresSession implements Session {
  readonly goodbye = message('X', '');
  state: Session['state'] = 'new';
  isInTransaction = false;
  private startup = new Map<string, string>();
  /** The messages that prepare its named statements. */
  private readonly prepared = new Map<string, Buffer>();

  noteSent(bytes: Buffer): void {
    if (isStartup(bytes)) this.startup = startupSettings(bytes);
    if (this.startup.size > 0) this.state = 'busy';
    const type = String.fromCharCode(bytes[0]);
    if (type === 'C') this.prepared.delete(stringAt(bytes, 6));
    if (type === 'P' && stringAt(bytes, 5)) {
      this.prepared.set(stringAt(bytes, 5), Buffer.concat([bytes, message('S', '')]));
    }
  }

  noteReceived(bytes: Buffer): void {
    if (!bytes.subarray(-6, -1).equals(READY)) return;
    this.isInTransaction = bytes.at(-1) !== 0x49;
    this.state = 'idle';
  }

  welcome(): Buffer {
    this.state = 'idle';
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
