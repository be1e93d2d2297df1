import type { CopyAccess, Since, Snapshots, Way } from '../../restore/snapshots';
import { writtenTables } from '../../restore/written-tables';
import type { AdminConnection } from '../../drivers/admin-connection';
import { Bases, type Base, type Databases } from './bases';
import { FEW, readMark } from './contents';
import { CopyRows, contentsIn, relationsIn, type Noted } from './copy-rows';
import { endWork } from './end-work';
import type { Relation } from './relations';
import { catalogueStamp, dropStatements, schemaDigest } from './schema-digest';
import { CATALOGUE, Tally } from './tally';
import { areFresh, readDigests, refreshViews } from './views';

interface Snapshot extends Noted {
  /**
   * The database to clone where all else fails, and how it differs from the base. It has the rows
   * of each materialized view that a refresh would not give back.
   */
  origin: { name: string; own: Noted['own'] };
}

const ofBase = (base: Base): Snapshot => ({
  base,
  own: new Map(),
  origin: { name: base.name, own: new Map() },
});
const mayDefine = (written: Set<string> | undefined): boolean => !written || written.has(CATALOGUE);
const isView = ({ kind }: Relation): boolean => kind === 'm';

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
  private readonly tally: Tally;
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
    this.tally = new Tally(this.connection, copy);
  }

  async ofTemplate(template: string): Promise<Snapshot> {
    const base = await this.bases.ofTemplate(template);
    this.rows.mark ??= base.mark;
    return ofBase(base);
  }

  async begin(): Promise<void> {
    if (!this.rows.mark) await this.markNow();
  }

  async take(since: Since<Snapshot> | undefined): Promise<Snapshot> {
    const snapshot =
      (since && (await this.takeRows(since).catch(() => undefined))) ??
      ofBase(await this.bases.ofSpare(await this.cloneCopy()));
    await this.rows.markNow();
    await this.tally.noteIfAsked();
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
    // A refresh may order what it aggregates otherwise than before, and that is still its result.
    await this.refresh(goal, await this.rows.putBack(goal, cloned, stale));
    await this.markNow();
    return 'clone';
  }

  discard(snapshot: Snapshot): void {
    this.taken.delete(snapshot);
  }

  async close(): Promise<void> {
    await this.connection.close();
    await this.bases.close();
  }

  private async markNow(): Promise<void> {
    await this.rows.markNow();
    await this.tally.note();
  }

  /** The ids of all that may have been written. Gives nothing if that may be anything. */
  private async written(since: Since<Snapshot>): Promise<Set<string> | undefined> {
    const { snapshot, statements } = since;
    const wasEmpty = (id: string): boolean => contentsIn(snapshot, id)?.count === 0;
    const traced = writtenTables(snapshot.base.relations, statements, wasEmpty);
    // Most tables have a sequence.
    if (traced && traced.size <= 2 * FEW) return traced;
    const counted = await this.counted(since);
    if (!traced || !counted) return traced ?? counted;
    return new Set([...counted].filter((id) => traced.has(id)));
  }

  /** What the server has counted as written. What is out of our sight may still be writing. */
  private async counted(since: Since<Snapshot> | undefined): Promise<Set<string> | undefined> {
    return since?.statements && this.tally.written().catch(() => undefined);
  }

  /** Gives nothing if more has changed than rows. */
  private async takeRows(since: Since<Snapshot>): Promise<Snapshot | undefined> {
    const { snapshot } = since;
    const { base } = snapshot;
    const written = await this.written(since);
    if (mayDefine(written) && !(await this.hasSchemaOf(base))) return undefined;
    const relations = relationsIn(base, written ?? base.byId.keys());
    if (!relations.every(({ isReadable }) => isReadable)) return undefined;
    const changed = await this.rows.note(snapshot, relations);
    const views = relationsIn(base, changed.keys()).filter(isView);
    const digests = await readDigests(this.connection, views);
    views.forEach(({ id }, at) => (changed.get(id)!.digest = digests[at]));
    const own = new Map([...snapshot.own, ...changed]);
    const notedOf = ({ id }: Relation) => contentsIn({ base, own }, id);
    const notInOrigin = relationsIn(base, own.keys()).filter(
      (it) => notedOf(it).digest !== contentsIn({ base, ...snapshot.origin }, it.id).digest,
    );
    const mayRefresh = await areFresh(this.connection, base.relations, notInOrigin, notedOf);
    return {
      base,
      own,
      origin: mayRefresh ? snapshot.origin : { name: await this.cloneCopy(), own },
    };
  }

  private async restoreInPlace(
    goal: Snapshot,
    since: Since<Snapshot> | undefined,
  ): Promise<Way | undefined> {
    const { connection, rows } = this;
    const { base } = goal;
    const last = since?.snapshot.base === base ? since.snapshot : undefined;
    let written = last && (await this.written(since!));
    const stale = differing(last, goal);
    const suspects = () => relationsIn(base, new Set([...(written ?? base.byId.keys()), ...stale]));
    if (written?.size === 0 && stale.length === 0) return 'rows';
    if (!suspects().every(({ isReadable }) => isReadable)) return undefined;
    if (
      mayDefine(written) ||
      !(await rows.removeNew(goal, suspects(), stale, since!.statements!))
    ) {
      // Our own connection may have been ended since it was last used.
      await endWork(connection).catch(() => connection.close().then(() => endWork(connection)));
      if (!last) rows.mark = {};
      if (mayDefine(written) && !(await this.hasSchemaOf(base))) {
        if (!(await this.dropNew(base))) return undefined;
        // An event trigger may have answered our own DDL.
        written = undefined;
      }
      const views = await rows.putBack(goal, last, suspects());
      if (!(await this.refresh(goal, views, last && since))) return undefined;
      if (views.length > 0 || !rows.mark?.identities) await rows.markNow();
    }
    await this.tally.noteIfAsked();
    return written ? 'rows' : 'comparison';
  }

  /** Tells whether the views are then as in the goal. */
  private async refresh(
    goal: Snapshot,
    views: Relation[],
    since?: Since<Snapshot>,
  ): Promise<boolean> {
    if (views.length === 0) return true;
    const { base } = goal;
    const isRight = await refreshViews(this.connection, views, ({ id }) => contentsIn(goal, id));
    // A view's query may call a function that writes, and an event trigger may answer the refresh.
    const written = (await this.counted(since)) ?? base.byId.keys();
    await this.rows.putBack(goal, goal, relationsIn(base, written));
    return isRight;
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
