import { currentScope } from '../../scope/stack';
import { FactoryError } from '../../support/factory-error';
import { fs, path } from '../builtins';
import { Changes } from '../restore/changes';
import { SnapshotStack } from '../restore/snapshot-stack';
import type { Snapshots } from '../restore/snapshots';
import type { Dialect } from '../dialect';
import { dialectNamed } from '../dialects';
import type { IsolationMode } from '../isolation/mode';
import { checkOut, type Checkout } from './checkout';
import { isClaimed } from './claims';
import { copyPrefix, FREE, folderOf, newCopyName, runOf } from '../store/names';
import { describeOnce } from './saved-state';
import { databaseSettings } from './settings';
import type { Access, Store } from '../store/store';
import type { Secrets, Target } from '../store/types';

/** Something whose connections reach a copy, such as an ORM's instance. */
export interface Client {
  /** Its driver, and its login to the configured database. */
  access(): Promise<Omit<Access, 'folder'>>;
  /** The same for another process, on a server. */
  secret?(): Promise<Secrets[string]>;
  serverVersion?(): string | undefined;
  /** Where hooks may lead it elsewhere: finds out which database it logs in to, unless that is known. */
  settle?(): Promise<void> | undefined;
  /** See `CopyAccess.connections`. */
  connections?(): object[];
  /** See `CopyAccess.askIdle`. */
  askIdle?(sessions: string[], sql: string): Promise<string | undefined>[];
  /** Closes the connections. Tells whether one was still at work. */
  disconnect(): Promise<boolean>;
  /** Whether its connections go on into the realm's next file, so that the copy has to stay. */
  keepsCopy?(): boolean;
}

/** What stands in for one configured database in this realm. */
export class Copy {
  readonly dialect: Dialect;
  readonly inMemory: boolean;
  readonly clients: Client[] = [];
  readonly changes = new Changes();
  /** While set, connections go to this template itself. */
  building: string | undefined;
  private checkout: Checkout | undefined;
  private opened: Promise<Store> | undefined;

  constructor(readonly target: Target) {
    this.dialect = dialectNamed(target.dialect);
    this.inMemory = target.database === ':memory:';
  }

  get shared(): boolean {
    return databaseSettings().mode === 'configured';
  }

  get keepsIds(): boolean {
    return databaseSettings().databaseIds === 'keep';
  }

  get isolation(): IsolationMode {
    return databaseSettings().isolation ?? 'auto';
  }

  /** An ORM builds SQL from the name before it connects, so this cannot wait. */
  name(): string {
    return this.building ?? this.checkedOut().name;
  }

  isNamed(name: string): boolean {
    return name === (this.building ?? this.checkout?.name);
  }

  /** What a driver opens to reach it: a name, or a file's path. Nothing until it is named. */
  get location(): string | undefined {
    if (this.shared) return this.target.database;
    const name = this.building ?? this.checkout?.name;
    return name && this.dialect.locationOf(folderOf(databaseSettings().site), name);
  }

  get isMade(): boolean {
    if (this.building) return true;
    const { isMade = false, inherited } = this.checkedOut();
    return isMade || (inherited && this.dialect.hasServer);
  }

  /** The template that another process may clone to `name()`, if this one has not begun to. */
  get unclonedTemplate(): string | undefined {
    const { ready, template } = this.checkedOut();
    return ready ? undefined : template;
  }

  noteMade(): void {
    const checkout = this.checkedOut();
    [checkout.isMade, checkout.ready] = [true, Promise.resolve(checkout.name)];
  }

  /** As `ready`, at once, where the copy is a file. */
  readyNow(): void {
    if (this.building) return;
    const { name, template, inherited, isMade } = this.inUse();
    if (isMade) return;
    const login = { database: this.target.database, options: {} };
    const store = this.dialect.openStore({ login, folder: folderOf(databaseSettings().site) });
    if (!inherited || store.isTouched!(name)) store.makeNow!(name, template);
    this.noteMade();
  }

  /** Makes the copy, if this is its first use. */
  async ready(): Promise<string> {
    if (this.building) return this.building;
    if (!this.dialect.hasServer) this.readyNow();
    const checkout = this.inUse();
    checkout.ready ??= this.make(checkout).catch((error: unknown) => {
      checkout.ready = undefined;
      throw error;
    });
    return checkout.ready;
  }

  /** The states that it has to be put back to. */
  get snapshots(): SnapshotStack {
    const checkout = this.checkedOut();
    return (checkout.stack ??= new SnapshotStack(checkout, this.changes, () =>
      this.openSnapshots(checkout),
    ));
  }

  /** It may differ from its template in ways that nobody has noted, so no later file gets it. */
  distrust(): void {
    this.checkedOut().dirty = true;
    this.changes.noteUnseen();
  }

  /** Rejects, saying why, if the configured database cannot be reached. */
  async checkLogin(): Promise<void> {
    const access = {
      ...(await this.clients[0].access()),
      folder: folderOf(databaseSettings().site),
    };
    await this.dialect.openStore(access).checkLogin();
  }

  store(): Promise<Store> {
    const { site } = databaseSettings();
    this.opened ??= this.clients[0]
      .access()
      .then(async (access) => {
        const store = this.dialect.openStore({ ...access, folder: folderOf(site) });
        await store.hold?.(runOf(site));
        return store;
      })
      .catch((error: unknown) => {
        this.opened = undefined;
        throw error;
      });
    return this.opened;
  }

  /** Closes the application's connections. Tells whether one was still at work. */
  async disconnect(): Promise<boolean> {
    const closing = this.clients.map((client) => client.disconnect());
    return (await Promise.all(closing)).includes(true);
  }

  /** Gives the copy up: to a later file if it is clean, else for good. */
  async release(): Promise<void> {
    const { checkout } = this;
    await checkout?.ready?.catch(() => undefined);
    const busy = await this.disconnect();
    if (this.clients.some((client) => client.keepsCopy?.())) return;
    this.checkout = undefined;
    if (!checkout || !(checkout.ready || checkout.inherited)) return;
    await checkout.stack?.close();

    const { site, preparing } = databaseSettings();
    // Nothing vouches for a copy between the end of preparing and the start of the run, or after its end.
    if (
      checkout.template &&
      isClaimed(site) &&
      !(preparing || busy || checkout.dirty || checkout.stack?.isClean === false)
    ) {
      fs.writeFileSync(path.join(folderOf(site), checkout.name + FREE), '');
    } else {
      // What cannot be dropped now goes with the run, or with the next.
      await this.store()
        .then((store) => store.drop(checkout.name))
        .catch(() => undefined);
    }
  }

  async close(): Promise<void> {
    await this.release();
    const { opened } = this;
    this.opened = undefined;
    await opened?.then(
      (store) => store.close(),
      () => undefined,
    );
  }

  private checkedOut(): Checkout {
    return (this.checkout ??= checkOut(this.target));
  }

  private async openSnapshots(checkout: Checkout): Promise<Snapshots> {
    const { site } = databaseSettings();
    const name = await (checkout.ready ?? this.ready());
    return (await this.store()).snapshots({
      name,
      keepsIds: this.keepsIds,
      spareName: () => newCopyName(site, this.target),
      referenceName: `${copyPrefix(site, checkout.template)}00000_reference`,
      connections: () => this.clients.flatMap((client) => client.connections?.() ?? []),
      askIdle: (sessions, sql) =>
        Promise.all(this.clients.flatMap((client) => client.askIdle?.(sessions, sql) ?? [])),
      disconnect: async () => void (await this.disconnect()),
      describeOnce: (describe) => describeOnce(folderOf(site), checkout.template!, describe),
    });
  }

  private inUse(): Checkout {
    const unscoped = currentScope() === undefined;
    if (unscoped && databaseSettings().closed) {
      throw new FactoryError(
        'A query was sent after its test file had ended. Await the work, or stop it in afterAll.',
      );
    }
    if (unscoped) this.distrust();
    return this.checkedOut();
  }

  private async make(checkout: Checkout): Promise<string> {
    const { name, template, inherited } = checkout;
    // This spares the file a connection of our own.
    if (inherited) return name;
    const store = await this.store();
    await store.drop(name);
    await (template ? store.clone(template, name) : store.create(name));
    checkout.isMade = true;
    return name;
  }
}
