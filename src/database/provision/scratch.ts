import type { Sequelize } from 'sequelize';
import { currentScope } from '../../scope/stack';
import { FactoryError } from '../../support/factory-error';

import { fs, path } from './builtins';
import { copyPrefix, FREE, folderOf, newCopyName, runOf } from './names';
import { provision } from './state';
import { templateFor } from './target';
import type { Dialect, Keeper, Restore, Scratch, Store, Target, Wiring } from './types';

/** This realm's use of one database, from its first mention until `close`. */
interface Lease {
  name: string;
  template: string | undefined;
  /** Whether an earlier file left it behind, clean. */
  inherited: boolean;
  ready?: Promise<string>;
  keeper?: Keeper;
  /** How many noted states have not been put back. */
  unrestored: number;
  dirty: boolean;
}

function takeFreeCopy(template: string): string | undefined {
  const { site } = provision();
  const folder = folderOf(site);
  const prefix = copyPrefix(site, template);
  for (const file of fs.existsSync(folder) ? fs.readdirSync(folder) : []) {
    if (!file.startsWith(prefix) || !file.endsWith(FREE)) continue;
    try {
      fs.unlinkSync(path.join(folder, file));
      return file.slice(0, -FREE.length);
    } catch {
      // Another worker was quicker.
    }
  }
  return undefined;
}

export class ScratchDatabase implements Scratch {
  readonly dialect: Dialect;
  readonly inMemory: boolean;
  readonly instances = new Map<Sequelize, Wiring>();
  /** While set, connections go to this template itself. */
  building: string | undefined;
  private lease: Lease | undefined;
  private opened: Promise<Store> | undefined;

  constructor(readonly target: Target) {
    this.dialect = target.dialect;
    this.inMemory = target.database === ':memory:';
  }

  get shared(): boolean {
    return provision().mode === 'configured';
  }

  /** Sequelize builds SQL from the name before it connects, so this cannot wait. */
  name(): string {
    return this.building ?? this.leased().name;
  }

  isNamed(name: string): boolean {
    return name === (this.building ?? this.lease?.name);
  }

  /** Makes the copy, if this is its first use. */
  async ready(): Promise<string> {
    if (this.building) return this.building;
    const unscoped = currentScope() === undefined;
    if (unscoped && provision().closed) {
      throw new FactoryError(
        'A query was sent after its test file had ended. Await the work, or stop it in afterAll.',
      );
    }
    const lease = this.leased();
    lease.dirty ||= unscoped;
    lease.ready ??= this.make(lease).catch((error: unknown) => {
      lease.ready = undefined;
      throw error;
    });
    return lease.ready;
  }

  async preserve(): Promise<Restore> {
    if (this.shared) {
      throw new FactoryError(
        "useRealTransactions() cannot be used with `database: 'configured'`: its commits would " +
          'stay in your own database. Remove that setting, and let the role create databases.',
      );
    }
    const name = await this.ready();
    const lease = this.leased();
    const store = await this.store();
    lease.unrestored += 1;
    lease.keeper ??= store.keeper({
      name,
      template: lease.dirty ? undefined : lease.template,
      spareName: () => newCopyName(provision().site, this.target),
      disconnect: async () => void (await this.disconnect()),
    });
    const restore = await lease.keeper.note();
    return async () => {
      await restore();
      lease.unrestored -= 1;
    };
  }

  store(): Promise<Store> {
    const [wiring] = this.instances.values();
    this.opened ??= wiring
      .openStore()
      .then(async (store) => {
        await store.hold?.(runOf(provision().site));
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
    const closing = [...this.instances.values()].map((wiring) => wiring.disconnect());
    return (await Promise.all(closing)).includes(true);
  }

  /** Gives the copy up: to a later file if it is clean, else for good. */
  async release(): Promise<void> {
    const { lease } = this;
    await lease?.ready?.catch(() => undefined);
    const busy = await this.disconnect();
    this.lease = undefined;
    if (!lease || !(lease.ready || lease.inherited)) return;
    await lease.keeper?.close();

    const { site, preparing } = provision();
    // Nothing vouches for a copy between the end of preparing and the start of the run.
    if (lease.template && !(preparing || busy || lease.dirty || lease.unrestored > 0)) {
      fs.writeFileSync(path.join(folderOf(site), lease.name + FREE), '');
    } else {
      // What cannot be dropped now goes with the run, or with the next.
      await this.store()
        .then((store) => store.drop(lease.name))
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

  private leased(): Lease {
    if (this.lease) return this.lease;
    const { site, templates, closed } = provision();
    const template = templateFor(this.target, templates)?.name;
    const free = template && (!closed || currentScope()) ? takeFreeCopy(template) : undefined;
    const name = free ?? newCopyName(site, this.target, template);
    this.lease = { name, template, inherited: free !== undefined, unrestored: 0, dirty: false };
    return this.lease;
  }

  private async make({ name, template, inherited }: Lease): Promise<string> {
    // On a server this spares the file a connection of our own.
    if (inherited && this.dialect !== 'sqlite') return name;
    const store = await this.store();
    if (inherited && !store.isTouched?.(name)) return name;
    await store.drop(name);
    await (template ? store.clone(template, name) : store.create(name));
    return name;
  }
}
