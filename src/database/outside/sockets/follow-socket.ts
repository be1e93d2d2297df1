// One connection to a database server. Its login is pointed at the copy, and each statement waits
// until the test's rows are committed there.
import type { Scope } from '../../../scope/scope';
import { FactoryError } from '../../../support/factory-error';
import type { Dialect } from '../../dialect';
import { dialects } from '../../dialects';
import { MISSING_TABLE_ADVICE, type Destination } from '../../drivers/destination';
import type { Owner } from '../../drivers/owner';
import { SessionState, USE_LOGINS } from '../../drivers/session-state';
import type { Conversation, ServerError, Statement } from '../../drivers/wire';
import { fromLatin1, toLatin1 } from '../../drivers/wire';
import { quote } from '../../mysql/syntax';
import type { Target } from '../../store/types';
import { settlesWithin } from '../../work/real-timers';
import { hookState } from '../hook-state';
import type { Address, Redirector } from '../redirector';
import { isDriversQuestion, isGreeting } from './drivers-own';
import { Route, type RoutedSession } from './route';
import { Running } from './running';
import { closedBecause, ServerConnection } from './server-connection';
import type { Outgoing, SocketTap, TapListener } from './socket-tap';

export interface Watched {
  tap: SocketTap;
  address: Address;
  owner: Owner | undefined;
  redirector: Redirector;
  /** The scope whose code opened it. */
  opener: Scope | undefined;
}

const MARKER = /factory_jest_refused_\d+/;
/** Stands for a statement whose text is not known. Like it, this may write anything. */
const UNKNOWN = 'EXECUTE';
const UNDO_PATIENCE = 5000;

class FollowedSocket implements TapListener, RoutedSession {
  readonly address: Address;
  readonly owner: Owner | undefined;
  private readonly tap: SocketTap;
  private readonly redirector: Redirector;
  private readonly conversation: Conversation;
  private readonly route: Route;
  private readonly state: SessionState;
  /** The copies that the session has logged in to or named. */
  private readonly used = new Map<Destination, ServerConnection>();
  /** Why statements were refused, by the marker that was sent in their place. */
  private readonly refusals = new Map<string, string>();
  private refused = 0;
  /** Who has just prepared a statement. A driver may run it from the socket's callback. */
  private preparer: Scope | undefined;
  /** The one that the driver last logged in to. */
  private database = '';
  private readonly running: Running;

  constructor(
    readonly dialect: Dialect,
    { tap, address, owner, redirector, opener }: Watched,
  ) {
    [this.tap, this.address, this.owner, this.redirector] = [tap, address, owner, redirector];
    const wire = dialect.wire!();
    this.conversation = wire.follow();
    this.running = new Running(this.conversation);
    tap.onClose(this.running.end);
    this.route = new Route(this, redirector);
    const connection = {
      send: (statements: string[]) => this.undo(statements),
      discard: () => tap.hangUp(closedBecause('the test that set its session up has ended')),
    };
    this.state = new SessionState(wire.stateRules, connection, redirector.work, opener);
  }

  get isIdle(): boolean {
    return this.conversation.isIdle && !this.tap.socket.destroyed;
  }

  written(bytes: Buffer): Outgoing[] {
    if (!this.owner) hookState.unanswered?.add(this.tap.socket);
    return this.conversation.read(bytes).map((message) => {
      if (message.kind === 'other') return message.bytes;
      if (message.kind === 'login') this.database = message.database;
      return () => (message.kind === 'login' ? this.route.login(message) : this.statement(message));
    });
  }

  received(bytes: Buffer, deliver: (bytes: Buffer) => unknown): unknown {
    const heard = this.conversation.hear(bytes, (error) => this.reword(error));
    if (heard === 'evicted' && this.used.size > 0) {
      for (const connection of this.used.values()) connection.noteEvicted();
      return true;
    }
    this.running.noteHeard();
    const given = heard === 'no database' ? this.takeOver() : heard;
    const delivered = Buffer.isBuffer(given) ? given : bytes;
    if (delivered.length === 0) return true;
    hookState.unanswered?.delete(this.tap.socket);
    return this.redirector.detached(() => deliver(delivered));
  }

  sent(bytes: Buffer): void {
    this.conversation.noteSent(bytes);
  }

  ask(sql: string): Promise<string | undefined> {
    const { bytes, answer } = this.conversation.ask(sql);
    return this.tap.exchange(bytes, answer);
  }

  choose(database: string): void {
    void this.tap.exchange(this.conversation.choose!(toLatin1(database)), Promise.resolve());
  }

  use(target: Target): Destination {
    const { tap, conversation, state, redirector } = this;
    const destination = redirector.destination(target);
    if (this.owner || this.used.has(destination)) return destination;
    const connection = new ServerConnection(tap, conversation, this.running, state, destination);
    this.used.set(destination, connection);
    return destination;
  }

  async moveTo(target: Target): Promise<boolean> {
    const destination = this.redirector.destination(target);
    if (this.conversation.isInTransaction) return false;
    if (this.conversation.choose) {
      const location = await destination.open();
      if (!this.isIdle) return false;
      this.use(target);
      this.choose(location);
      return true;
    }
    const access = await destination.access?.().catch(() => undefined);
    if (!access || !this.isIdle || !this.state.isRepeatable) return false;
    this.used.get(this.use(target))!.suspend({ isEnded: false });
    return true;
  }

  /** Gives what tells the driver that its login went well, if the copy is to be opened in its place. */
  private takeOver(): Buffer | undefined {
    const target = this.route.claimMissing();
    if (!target) return undefined;
    const welcome = this.conversation.session!.welcome();
    this.used.get(this.use(target))!.suspend({ isEnded: true });
    return welcome;
  }

  private statement(message: Statement): Buffer | Promise<Buffer> {
    const refuse = (error: unknown): Buffer => {
      const marker = `factory_jest_refused_${++this.refused}`;
      this.refusals.set(marker, toLatin1((error as Error).message));
      return message.failing(marker);
    };
    const { work } = this.redirector;
    const { isNew } = this.state;
    const greets = isNew && !work?.origin() && isGreeting(message.sql);
    const isDriversOwn = greets || isDriversQuestion(message.executed ?? message.sql, isNew);
    try {
      if (!this.owner && !isDriversOwn && message.executed !== undefined) {
        work?.report(fromLatin1(message.executed), this.dialect.name);
      }
      if (greets && !this.route.hasDatabase) return this.noted(message, message.bytes);
      const passed =
        this.route.prepare(message.sql)?.then(() => this.admitted(message, isDriversOwn)) ??
        this.admitted(message, isDriversOwn);
      return Buffer.isBuffer(passed) ? passed : passed.catch(refuse);
    } catch (error) {
      return refuse(error);
    }
  }

  private admitted(message: Statement, isDriversOwn: boolean): Buffer | Promise<Buffer> {
    if (this.used.size === 0 && !isDriversOwn)
      this.redirector.checkOther?.(this.dialect.name, fromLatin1(this.database));
    const names = this.namesOfCopies(message.sql);
    const retargeted = names.size > 0 ? message.retargeted(names) : message.bytes;
    const { work } = this.redirector;
    const { executed, isInDoubt } = message;
    const [origin, sql] = [work?.origin(), isInDoubt ? UNKNOWN : (executed ?? message.sql)];
    const pass = (): Buffer => {
      const answered = this.running.start(origin);
      for (const copy of this.used.keys()) copy.noteRunning?.(answered, sql, this.running.origin);
      if (!this.owner && !isDriversOwn && executed !== undefined) {
        void work?.time(fromLatin1(executed), this.dialect.name, () => answered);
      }
      return isDriversOwn && !isGreeting(message.sql)
        ? retargeted
        : this.noted(message, retargeted);
    };
    if (this.running.isAwaited(origin) && !this.route.isShared) return pass();
    const waits = [...this.used.keys()].flatMap((copy) => copy.admit(sql) ?? []);
    return waits.length > 0 ? Promise.all(waits).then(pass) : pass();
  }

  private noted({ executed, withValues }: Statement, bytes: Buffer): Buffer {
    if (this.owner) return bytes;
    const origin = this.redirector.work?.origin() ?? this.preparer;
    this.preparer = executed === undefined ? origin : undefined;
    if (executed !== undefined) this.state.note(withValues?.() ?? executed, origin);
    return bytes;
  }

  /** What gives the name of each database's copy, for those of this server. */
  private namesOfCopies(sql: string): Map<string, () => string> {
    const names = new Map<string, () => string>();
    for (const { target, copy, isShared } of this.route.here()) {
      if (isShared) continue;
      const locate = (): string => this.use(target).locate();
      names.set(target.database, locate).set(toLatin1(target.database), locate);
      if (copy && this.conversation.choose && sql.includes(copy)) this.use(target);
    }
    return names;
  }

  private async undo(statements: string[]): Promise<void> {
    if (!this.isIdle || this.conversation.isInTransaction)
      throw new FactoryError('The session is at work.');
    this.route.noteReset();
    const { retarget } = this.dialect;
    const forCopy = (sql: string): string =>
      [...this.namesOfCopies('')].reduce(
        (text, [from, to]) => retarget(text, from, to),
        sql === USE_LOGINS ? `USE ${quote(this.database)}` : sql,
      );
    const undone = this.tap.inTurn(() =>
      Promise.all(statements.map((sql) => this.ask(forCopy(sql)))),
    );
    if (await settlesWithin(undone, UNDO_PATIENCE)) return;
    this.tap.hangUp(closedBecause('it did not answer when its test had ended'));
  }

  private reword({ text, kind }: ServerError): string {
    const marker = MARKER.exec(text)?.[0] ?? '';
    const refusal = this.refusals.get(marker);
    this.refusals.delete(marker);
    if (refusal) return refusal;
    if (kind === 'read only') return toLatin1(this.route.explainReadOnly()?.message ?? '') || text;
    const [destination] = this.used.keys();
    if (kind !== 'missing table' || !destination) return text;
    destination.noteMissingTable(fromLatin1(text));
    return `${text}\n${MISSING_TABLE_ADVICE}`;
  }
}

/** Gives nothing if those first bytes are of no database's protocol, or there is nothing to follow. */
export function follow(
  bytes: Buffer,
  from: 'driver' | 'server',
  watched: Watched,
): TapListener | undefined {
  const dialect = dialects.find(({ wire }) => wire?.().recognises(bytes, from));
  if (!dialect || (watched.owner && !dialect.wire!().crossesDatabases)) return undefined;
  return new FollowedSocket(dialect, watched);
}
