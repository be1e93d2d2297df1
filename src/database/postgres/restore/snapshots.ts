import type { CopyAccess, Since, Snapshots, Way } from '../../restore/snapshots';
import { writtenTables } from '../../restore/written-tables';
import type { AdminConnection } from '../../drivers/admin-connection';
import { Bases, type Base, type Databases } from './bases';
import { readMark } from './contents';
import { CopyRows, contentsIn, relationsIn, type Noted } from './copy-rows';
import { endWork } from './end-work';
import type { Relation } from './relations';
import { catalogueStamp, dropStatements, schemaDigest } from './schema-digest';
import { readDigests, refreshViews } from './views';

interface Snapshot extends Noted {
  /** The database to clone where all else fails, and how it differs from the base. */
  origin: { name: string; own: Noted['own'] };
}

const ofBase = (base: Base): Snapshot => ({
  base,
  own: new Map(),
  origin: { name: base.name, own: new Map() },
});
const isView = ({ kind }: Relation): boolean => kind === 'm';

const writtenSince = ({ snapshot, statements }: Since<Snapshot>) =>
  writtenTables(snapshot.base.relations, statements, (id) => contentsIn(snapshot, id)?.count === 0);

/** The ids of the relations that one noted state has otherwise than the other. */
function differing(last: Noted | undefined, goal: Noted): string[] {
  if (last?.base !== goal.base) return [...goal.base.byId.keys()];
  const ids = [...last.own.keys(), ...goal.own.keys()];
  return ids.filter((id) => contentsIn(last, id) !== contentsIn(goal, id));
}

/**
 * Puts back the rows that changed and drops what is new, which leaves connections open. Where that
 * is not enough, or fails, the whole copy is replaced by a clone.
 */
export class PostgresSnapshots implements Snapshots<Snapshot> {
  private readonly connection: AdminConnection;
  private readonly bases: Bases;
  private readonly rows: CopyRows;
  /** Those that were taken, and may still be asked for. */
  private readonly taken = new Set<Snapshot>();
  /** The catalogue's stamp, where the copy has the base's schema under other ids. */
  private remade: { base: Base; stamp: string } | undefined;

  constructor(
    store: Databases,
    connect: (database: string) => AdminConnection,
    private readonly copy: CopyAccess,
  ) {
    this.connection = connect(copy.name);
    this.bases = new Bases(store, connect, copy);
    this.rows = new CopyRows(this.connection, this.bases, copy);
  }

  async ofTemplate(template: string): Promise<Snapshot> {
    const base = await this.bases.ofTemplate(template);
    this.rows.mark ??= base.mark;
    return ofBase(base);
  }

  async begin(): Promise<void> {
    if (!this.rows.mark) await this.rows.markNow();
  }

  async take(since: Since<Snapshot> | undefined): Promise<Snapshot> {
    const snapshot =
      (since && (await this.takeRows(since).catch(() => undefined))) ??
      ofBase(await this.bases.ofSpare(await this.cloneCopy()));
    await this.rows.markNow();
    this.taken.add(snapshot);
    return snapshot;
  }

  async restore(goal: Snapshot, since: Since<Snapshot> | undefined): Promise<Way> {
    const way = await this.restoreInPlace(goal, since).catch(() => undefined);
    if (way) return way;
    await this.leave();
    await this.bases.cloneToCopy(goal.origin.name);
    await this.rows.markNow();
    const cloned = { base: goal.base, own: goal.origin.own };
    const stale = relationsIn(goal.base, differing(cloned, goal));
    await this.rows.putBack(goal, cloned, stale);
    return 'clone';
  }

  discard(snapshot: Snapshot): void {
    this.taken.delete(snapshot);
  }

  async close(): Promise<void> {
    await this.connection.close();
    await this.bases.close();
  }

  /** Gives nothing if more has changed than rows. */
  private async takeRows(since: Since<Snapshot>): Promise<Snapshot | undefined> {
    const { snapshot } = since;
    const { base } = snapshot;
    const written = writtenSince(since);
    if (!written && !(await this.hasSchemaOf(base))) return undefined;
    const relations = relationsIn(base, written ?? base.byId.keys());
    if (!relations.every(({ isReadable }) => isReadable)) return undefined;
    const changed = await this.rows.note(snapshot, relations);
    const views = relationsIn(base, changed.keys()).filter(isView);
    const digests = await readDigests(this.connection, views);
    views.forEach(({ id }, at) => (changed.get(id)!.digest = digests[at]));
    const own = new Map([...snapshot.own, ...changed]);
    const isAsBefore = views.every(({ id }, at) => digests[at] === contentsIn(snapshot, id).digest);
    // Nothing promises that a refresh will give a view these rows again.
    const origin = isAsBefore ? snapshot.origin : { name: await this.cloneCopy(), own };
    return { base, own, origin };
  }

  private async restoreInPlace(
    goal: Snapshot,
    since: Since<Snapshot> | undefined,
  ): Promise<Way | undefined> {
    const { connection, rows } = this;
    const { base } = goal;
    const last = since?.snapshot.base === base ? since.snapshot : undefined;
    const written = last && writtenSince(since!);
    const stale = differing(last, goal);
    if (written?.size === 0 && stale.length === 0) return 'rows';
    const relations = relationsIn(base, new Set([...(written ?? base.byId.keys()), ...stale]));
    if (!relations.every(({ isReadable }) => isReadable)) return undefined;
    if (written && (await rows.removeNew(goal, relations, stale, since!.statements!)))
      return 'rows';

    // Our own connection may have been ended since it was last used.
    await endWork(connection).catch(() => connection.close().then(() => endWork(connection)));
    if (!last) rows.mark = {};
    if (!written && !(await this.hasSchemaOf(base)) && !(await this.dropNew(base)))
      return undefined;
    const views = await rows.putBack(goal, last, relations);
    if (views.length > 0) {
      if (!(await refreshViews(connection, views, ({ id }) => contentsIn(goal, id))))
        return undefined;
      // A view's query may call a function that writes.
      await rows.putBack(goal, goal, relationsIn(base, base.byId.keys()));
    }
    if (views.length > 0 || !rows.mark?.identities) await rows.markNow();
    return written ? 'rows' : 'comparison';
  }

  /** Definitions are compared only if something has written to the catalogue. */
  private async hasSchemaOf(base: Base): Promise<boolean> {
    const { connection, rows, remade } = this;
    const { stamp, isTouched } = await catalogueStamp(connection, rows.mark ?? {});
    if (!isTouched && stamp === (remade?.base === base ? remade : base).stamp) return true;
    if ((await schemaDigest(connection)) !== base.digest) return false;
    // The old rows of a table that has taken another's name are not the noted ones.
    if ((await readMark(connection)).identities !== rows.mark?.identities) rows.mark = {};
    this.remade = { base, stamp };
    return true;
  }

  /** Tells whether the schema is the base's, once any objects that are new have been dropped. */
  private async dropNew(base: Base): Promise<boolean> {
    const drops = new Set(await dropStatements(this.connection));
    if (!base.objects.every((object) => drops.delete(object)) || drops.size === 0) return false;
    await this.connection.query([...drops].join(';'));
    return this.hasSchemaOf(base);
  }

  private async cloneCopy(): Promise<string> {
    await this.leave();
    // Where all files share a process, nothing else would drop them before the run ends.
    await this.bases.dropSparesBut(
      [...this.taken].flatMap(({ base, origin }) => [base.name, origin.name]),
    );
    return this.bases.cloneCopy();
  }

  private async leave(): Promise<void> {
    await this.copy.disconnect();
    await this.connection.close();
  }
}
