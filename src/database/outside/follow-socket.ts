// One connection to a server that may hold a database of the project. Its login is pointed at the
// copy, and each statement waits until the test's rows are committed there.
import { AsyncResource } from 'node:async_hooks';
import type { Socket } from 'node:net';
import { dialects } from '../dialects';
import type { Target } from '../template/types';
import { hookState, type Owner } from './hook-state';
import { onServer, targetNamed } from './match';
import {
  MISSING_TABLE_ADVICE,
  type Address,
  type Destination,
  type ProjectDatabase,
  type Redirector,
} from './redirector';
import { ServerConnection } from './server-connection';
import { SocketTap, type TapListener } from './socket-tap';
import { admitUndecided, LOGIN_PATIENCE } from './undecided';
import { fromLatin1, toLatin1, type Conversation, type Message, type Wire } from './wire';

type Kind<Name> = Extract<Message, { kind: Name }>;

const MARKER = /factory_jest_refused_\d+/;
/** What drivers send as part of connecting. It can reach no table. */
const GREETING = /^(SET |SELECT @@)[^(;]*$/i;

class FollowedSocket implements TapListener {
  private readonly tap: SocketTap;
  private wire!: Wire;
  private redirector!: Redirector;
  private conversation: Conversation | undefined;
  /** The project's databases on this server. */
  private databases: ProjectDatabase[] = [];
  /** Those that the session has logged in to or named. */
  private readonly used = new Map<Destination, ServerConnection>();
  /** Set if the login had to go on before the project's databases were known. */
  private isProjects: (() => Promise<boolean>) | undefined;
  /** Why statements were refused, by the marker that was sent in their place. */
  private readonly refusals = new Map<string, string>();
  private refused = 0;
  /** Gives the message that chooses the copy, while the session has no database. */
  private choose: (() => Promise<Buffer>) | undefined;
  /** A statement that waited for the login is the work of whoever connected. */
  private opener: AsyncResource | undefined = new AsyncResource('factory-jest');

  constructor(
    private readonly socket: Socket,
    private readonly address: Address,
    private readonly owner: Owner | undefined,
  ) {
    this.tap = new SocketTap(socket, this);
    if (!owner) hookState.unanswered?.add(socket);
  }

  written(bytes: Buffer): (Buffer | Promise<Buffer>)[] {
    const messages = this.conversationFor(bytes, 'driver')?.read(bytes);
    if (!messages) return [bytes];
    if (!this.owner) hookState.unanswered?.add(this.socket);
    return messages.flatMap((message) => {
      if (message.kind === 'login') return this.login(message);
      if (message.kind === 'other') return message.bytes;
      if (this.choose && GREETING.test(message.sql)) return message.bytes;
      const first = this.choose ? [this.choose()] : [];
      const opener = this.tap.isDelivering ? this.opener : undefined;
      this.opener = this.choose = undefined;
      return [
        ...first,
        opener?.runInAsyncScope(this.statement, this, message) ?? this.statement(message),
      ];
    });
  }

  received(bytes: Buffer): Buffer | undefined {
    hookState.unanswered?.delete(this.socket);
    const conversation = this.conversationFor(bytes, 'server');
    if (!conversation) return bytes;
    const heard = conversation.hear(bytes, (text, isMissing) => this.reword(text, isMissing));
    if (heard || this.used.size === 0) return heard ?? bytes;
    for (const connection of this.used.values()) connection.noteEvicted();
    return undefined;
  }

  sent(bytes: Buffer): void {
    this.conversation?.session?.noteSent(bytes);
  }

  /** The first bytes tell the protocol. By then the driver's listeners tell whose socket it is. */
  private conversationFor(bytes: Buffer, from: 'driver' | 'server'): Conversation | undefined {
    if (this.conversation) return this.conversation;
    const { endedRealms, afterEnd } = hookState;
    const listeners = this.socket.listeners('error');
    const hasEnded = listeners.some((listener) => endedRealms.has(Object.getPrototypeOf(listener)));
    const redirector = hasEnded ? afterEnd : hookState.redirector;
    const wire = dialects.map(({ wire }) => wire?.()).find((wire) => wire?.recognises(bytes, from));
    if (!wire || !redirector || !(this.owner ? wire.crossesDatabases : redirector.redirectsAll())) {
      hookState.unanswered?.delete(this.socket);
      return void this.tap.release();
    }
    [this.wire, this.redirector] = [wire, redirector];
    return (this.conversation = wire.follow());
  }

  private async find(name: string): Promise<Target | undefined> {
    const { redirector, wire, address, socket } = this;
    if (!this.owner && !redirector.redirectsAll()) return undefined;
    this.databases = await onServer(redirector.databases(), wire, address, socket.remoteAddress);
    return targetNamed(this.databases, name);
  }

  private async login({ database, bytes, to, later }: Kind<'login'>): Promise<Buffer> {
    this.choose = undefined;
    const name = fromLatin1(database);
    const undecided = this.owner ? undefined : this.redirector.undecided?.();
    const isProjects = async (): Promise<boolean> => (await this.find(name)) !== undefined;
    if (undecided && !(await undecided.wait(isProjects, LOGIN_PATIENCE))) {
      this.isProjects = isProjects;
      return bytes;
    }
    const target = await this.find(name);
    if (!target) return bytes;
    const destination = this.use(target);
    if (this.owner) return to(toLatin1(destination.locate()));
    if (later) {
      // Making the copy may take longer than a driver gives its login: mariadb allows a second.
      this.choose = async () => later(toLatin1(await destination.open()));
      return to('');
    }
    const location = await destination.open();
    // The copy may be being replaced. A refusal is for the first statement to hear.
    await destination.admit('')?.catch(() => undefined);
    return to(toLatin1(location));
  }

  private use(target: Target): Destination {
    const destination = this.redirector.destination(target);
    if (this.owner || this.used.has(destination)) return destination;
    this.used.set(
      destination,
      new ServerConnection(this.tap, this.conversation!.session, destination, this.redirector),
    );
    return destination;
  }

  private statement(message: Kind<'statement'>): Buffer | Promise<Buffer> {
    const refuse = (error: unknown): Buffer => {
      const marker = `factory_jest_refused_${++this.refused}`;
      this.refusals.set(marker, toLatin1((error as Error).message));
      return message.failing(marker);
    };
    try {
      const bytes = this.retargeted(message);
      const waits = [...this.used.keys()].flatMap(
        (destination) => destination.admit(message.sql) ?? [],
      );
      const { redirector, wire, isProjects } = this;
      if (isProjects) waits.push(admitUndecided(redirector, wire, message.sql, isProjects));
      return waits.length > 0 ? Promise.all(waits).then(() => bytes, refuse) : bytes;
    } catch (error) {
      return refuse(error);
    }
  }

  private retargeted(message: Kind<'statement'>): Buffer {
    const names = new Map<string, () => string>();
    for (const { target, copy } of this.databases) {
      // Under `database: 'configured'` there is no copy.
      if (copy === target.database) continue;
      const locate = (): string => this.use(target).locate();
      names.set(target.database, locate).set(toLatin1(target.database), locate);
      if (copy && this.wire.crossesDatabases && message.sql.includes(copy)) this.use(target);
    }
    return names.size > 0 ? message.retargeted(names) : message.bytes;
  }

  private reword(text: string, isMissingTable: boolean): string {
    const marker = MARKER.exec(text)?.[0] ?? '';
    const refusal = this.refusals.get(marker);
    this.refusals.delete(marker);
    const [destination] = this.used.keys();
    if (refusal || !isMissingTable || !destination) return refusal ?? text;
    destination.noteMissingTable(fromLatin1(text));
    return `${text}\n${MISSING_TABLE_ADVICE}`;
  }
}

export function follow(socket: Socket, address: Address, owner: Owner | undefined): void {
  new FollowedSocket(socket, address, owner);
}
