// Which database one session on a server is in, and whether that is the project's. A login to the
// project's name is the project's by any address, unless the server proves to be another.
import { FactoryError } from '../../../support/factory-error';
import type { Dialect } from '../../dialect';
import { dialectNamed } from '../../dialects';
import type { Destination } from '../../drivers/destination';
import type { Owner } from '../../drivers/owner';
import { fromLatin1, toLatin1, type Login, type Wire } from '../../drivers/wire';
import { excerpt } from '../../errors';
import { identityOf } from '../../template/identity';
import { describeTarget, serverAt } from '../../template/target';
import type { Target } from '../../store/types';
import { databasesCalled } from '../find-database';
import { isHarmless } from '../harmless';
import type { Address, ProjectDatabase, Redirector } from '../redirector';
import { noteOtherLogin } from '../trial';
import { noDatabaseKnown, PATIENCE } from '../undecided';

/** What a route needs of its connection. */
export interface RoutedSession {
  readonly address: Address;
  readonly owner: Owner | undefined;
  readonly dialect: Dialect;
  /** Whether it may be sent a statement of ours. */
  readonly isIdle: boolean;
  /** Gives the first value of the answer, which the driver does not get. */
  ask(sql: string): Promise<string | undefined>;
  /** Has its statements wait for that copy from now on. */
  use(target: Target): Destination;
  /** Puts a session that has logged in into the copy. Tells whether it could. */
  moveTo(target: Target): Promise<boolean>;
  /** Puts a session that logged in to no database into one. */
  choose(database: string): void;
}

type Verdict = 'same' | 'other' | 'no answer';

const identities = new WeakMap<Destination, Promise<string | undefined>>();

/** Asks the ORM's server once, and again only if it gave no answer. */
function identityTold({ dialect }: Target, destination: Destination): Promise<string | undefined> {
  let told = identities.get(destination);
  if (!told) {
    identities.set(destination, (told = identityOf(dialect, () => destination.access!())));
    void told.then((answer) => answer ?? identities.delete(destination));
  }
  return told;
}

function inDoubt({ target }: ProjectDatabase, sql?: string): FactoryError {
  return new FactoryError(
    `factory-jest refused this statement, which might have changed ${describeTarget(target)}: ` +
      'its connection has that name by another address, and could neither be sent to the copy ' +
      `nor be shown to reach another server.\n${sql ? `  statement  ${excerpt(sql)}\n` : ''}` +
      "Give it the host and port of the project's own settings, or the URL from testDatabaseUrl().",
  );
}

/** The address that the ORM itself connects to needs no proof. */
function isAddressOf({ server }: Target, address: Address): boolean {
  if ('host' in address) return server === serverAt(address.host, address.port);
  const file = address.path.replace(/\/\.s\.PGSQL\.(\d+)$/, ':$1').toLowerCase();
  return server === file || server.startsWith(`${file}:`);
}

export class Route {
  /** Set while writes are refused. It gives the reason. */
  private doubt: ((sql?: string) => Error) | undefined;
  /** False while a session that was made to log in to no database has none. */
  hasDatabase = true;
  /** The database that the driver asked for, unless the session is in its copy. */
  private asked = '';
  /** The copy that a session with no database is to choose. */
  private due: Destination | undefined;
  private shared: Destination | undefined;
  /** Whether the server is refusing the session's writes for us. Nothing if that is not known. */
  private isReadOnly: boolean | undefined = false;
  /** By the address of the project's server. */
  private readonly verdicts = new Map<string, Verdict>();
  private readonly wire: Wire;

  constructor(
    private readonly session: RoutedSession,
    private readonly redirector: Redirector,
  ) {
    this.wire = session.dialect.wire!();
  }

  get isShared(): boolean {
    return this.shared !== undefined;
  }

  /** The project's databases that are known to be on this server. */
  here(): ProjectDatabase[] {
    return this.databases().filter((known) => this.verdictOn(known) === 'same');
  }

  /** Gives what to send in place of a login, or of a later change of database. */
  async login({ database, bytes, to, isFirst, mayNameNone }: Login): Promise<Buffer> {
    const { session, redirector } = this;
    const name = fromLatin1(database);
    if (!session.owner) {
      const undecided = redirector.undecided?.();
      await undecided?.wait(() => this.called(name).length > 0, PATIENCE[undecided.during].login);
      await redirector.settle?.();
    }
    const called = this.called(name);
    if (!session.owner && called.length === 0) {
      const { address, dialect } = session;
      const server = 'host' in address ? serverAt(address.host, address.port) : address.path;
      noteOtherLogin({ dialect: dialect.name, server, database: name });
    }
    // Only the project's own server has a database of the copy's name.
    for (const { target, copy, isShared } of called) {
      if (copy === name && !isShared) this.verdicts.set(target.server, 'same');
    }
    if (!isFirst) await this.judge(called);
    const known = called.find((candidate) => this.verdictOn(candidate) === 'same');
    [this.asked, this.due, this.hasDatabase] = [name, undefined, true];
    this.noteReset();
    if (session.owner) {
      this.asked = '';
      return known && !known.isShared ? to(toLatin1(session.use(known.target).locate())) : bytes;
    }
    if (known?.isShared || called.length === 0 || !(known || mayNameNone)) return bytes;

    const destination = known && session.use(known.target);
    if (known) this.asked = '';
    if (mayNameNone) {
      // Making the copy may take longer than a driver gives its login: mariadb allows a second.
      [this.due, this.hasDatabase] = [destination, false];
      return to('');
    }
    const location = await destination!.open();
    // The copy may be being replaced. A refusal is for the first statement to hear.
    await destination!.admit('')?.catch(() => undefined);
    return to(toLatin1(location));
  }

  /**
   * For a login that failed for want of its database, which the project's need not have: that is
   * no proof of another server. Gives the database whose copy it is to reach.
   */
  claimMissing(): Target | undefined {
    const known = this.called(this.asked).find(({ isShared }) => !isShared);
    if (!known || !this.redirector.destination(known.target).access) return undefined;
    this.verdicts.set(known.target.server, 'same');
    this.asked = '';
    return known.target;
  }

  /** Does what has to come before a statement, and rejects if it is refused. Usually nothing has to. */
  prepare(sql: string): Promise<void> | undefined {
    const isOpen = (known: ProjectDatabase): boolean => !/same|other/.test(this.verdictOn(known)!);
    const isPlain =
      this.hasDatabase &&
      !this.doubt &&
      this.isReadOnly === false &&
      !this.undecided() &&
      !this.called(this.asked).some((known) => this.verdictOn(known) !== 'other') &&
      !this.mentioned(sql).some((known) => isOpen(known) || known.isShared);
    return isPlain ? undefined : this.decide(sql);
  }

  /** Why the server has refused a write, if that was at our request. */
  explainReadOnly(): Error | undefined {
    return this.isReadOnly ? (this.doubt?.() ?? this.shared?.noteWrite?.()) : undefined;
  }

  /** Hears that the session's settings may have been put back. */
  noteReset(): void {
    if (this.isReadOnly) this.isReadOnly = undefined;
  }

  private async decide(sql: string): Promise<void> {
    const { session } = this;
    const isWrite = !isHarmless(sql, session.dialect);
    const undecided = this.undecided();
    if (isWrite && undecided) {
      const isKnown = (): boolean => this.called(this.asked).length > 0;
      await undecided.wait(isKnown, PATIENCE[undecided.during].write);
    }
    if (!session.owner) await this.redirector.settle?.();
    const candidates = [...this.called(this.asked), ...this.mentioned(sql)];
    await this.judge(candidates);

    const isHere = (known: ProjectDatabase): boolean => this.verdictOn(known) === 'same';
    const own = this.called(this.asked).find(isHere);
    const isInCopy = own && !own.isShared && (await this.enter(own.target));
    if (!this.hasDatabase) session.choose((await this.due?.open()) ?? this.asked);
    this.hasDatabase = true;

    const shared = session.owner ? undefined : candidates.filter(isHere).find((it) => it.isShared);
    this.shared = shared && session.use(shared.target);
    const unproved = candidates.find((known) => !/same|other/.test(this.verdictOn(known)!));
    const doubtful = own ? (isInCopy || own.isShared ? undefined : own) : unproved;
    if (doubtful) this.doubt = (sql) => inDoubt(doubtful, sql);
    else this.doubt = this.undecided() && !own ? noDatabaseKnown : undefined;
    if (this.doubt && isWrite) throw this.doubt(sql);

    // A query may write through a function, which only the server can tell.
    const isReadOnly = this.doubt !== undefined || this.shared !== undefined;
    if (isReadOnly === this.isReadOnly || !session.isIdle) return;
    await session.ask(this.wire.readOnly(isReadOnly));
    this.isReadOnly = isReadOnly;
  }

  private async enter(target: Target): Promise<boolean> {
    if (!this.hasDatabase) this.due = this.session.use(target);
    else if (!(await this.session.moveTo(target))) return false;
    this.asked = '';
    return true;
  }

  /** A session that is in a copy is past doubt, and so is the ORM's own. */
  private undecided(): ReturnType<NonNullable<Redirector['undecided']>> {
    const isInCopy = this.asked === '' && this.here().length > 0;
    return this.session.owner || isInCopy ? undefined : this.redirector.undecided?.();
  }

  private databases(): ProjectDatabase[] {
    return this.redirector
      .databases()
      .filter(({ target }) => dialectNamed(target.dialect).wire?.() === this.wire);
  }

  private called(name: string): ProjectDatabase[] {
    return name === '' ? [] : databasesCalled(this.databases(), name);
  }

  /** Those that the statement would reach from any database of their server. */
  private mentioned(sql: string): ProjectDatabase[] {
    const { retarget } = this.session.dialect;
    return this.databases().filter(
      (known) =>
        (known.isShared || !/same|other/.test(this.verdictOn(known)!)) &&
        retarget(sql, toLatin1(known.target.database), () => '') !== sql,
    );
  }

  private verdictOn({ target }: ProjectDatabase): Verdict | undefined {
    return isAddressOf(target, this.session.address) ? 'same' : this.verdicts.get(target.server);
  }

  /** Asks the session's server and the ORM's who they are. */
  private async judge(candidates: ProjectDatabase[]): Promise<void> {
    for (const known of candidates) {
      if (this.verdictOn(known) || !this.session.isIdle) continue;
      const { target } = known;
      const destination = this.redirector.destination(target);
      const [said, told] = await Promise.all([
        this.session.ask(this.wire.identityQuery),
        identityTold(target, destination),
      ]);
      const verdict = said === told ? 'same' : 'other';
      this.verdicts.set(target.server, said && told ? verdict : 'no answer');
    }
  }
}
