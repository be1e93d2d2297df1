// Notes the rows and sequences of a copy whose schema is its base's, and puts them back.
import type { AdminConnection } from '../../drivers/admin-connection';
import type { CopyAccess } from '../../restore/snapshots';
import type { ParsedSql } from '../../sql/parse';
import type { Base, Bases } from './bases';
import { FEW, isUnchanged, readCensus, readMark, SMALL } from './contents';
import type { Census, Contents, Mark } from './contents';
import type { Relation } from './relations';
import { entangled, mendsAlone, needsRows, rewriteScript, type Repair } from './rewrite-tables';
import { KeyedTable, keysChangedSince, readRows, rootOf, withChanges } from './rows';

export interface Noted {
  base: Base;
  /** By id, the contents that are not as in the base. */
  own: Map<string, Contents>;
}

export const contentsIn = ({ base, own }: Noted, id: string): Contents =>
  own.get(id) ?? base.contents.get(id)!;
export const relationsIn = ({ byId }: Base, ids: Iterable<string>): Relation[] =>
  [...ids].flatMap((id) => byId.get(id) ?? []).filter(({ kind }) => kind !== 'p');

/** Setting a sequence costs less than reading it. */
const isSetUnseen = ({ isSettable, isCached }: Relation): boolean => isSettable && !isCached;
/** Whether most of a large table is as it was, so that the rest is best found by its keys. */
const isMostlyOld = ({ key }: Relation, now: Census, noted: Contents): boolean =>
  key.length > 0 && noted.count > SMALL && now.old > noted.count / 2;
const whole = (goal: Noted, relation: Relation): Repair => ({
  relation,
  goal: contentsIn(goal, relation.id),
});

export class CopyRows {
  /** When the copy was last in a known state. */
  mark: Mark | undefined;

  constructor(
    private readonly connection: AdminConnection,
    private readonly bases: Bases,
    private readonly copy: CopyAccess,
  ) {}

  async markNow(): Promise<void> {
    this.mark = await readMark(this.connection);
  }

  /** By id, the contents of those of the relations that are no longer as in `last`. */
  async note(last: Noted, relations: Relation[]): Promise<Map<string, Contents>> {
    const census = await readCensus(this.connection, relations, this.mark!);
    const changed = relations.filter(
      ({ id }) => !isUnchanged(census.get(id)!, contentsIn(last, id)),
    );
    // A session that holds a sequence's values in advance could draw them with no trace.
    if (changed.some(({ isCached }) => isCached)) await this.copy.disconnect();
    const others: Relation[] = [];
    for (const table of changed.filter(({ kind }) => kind === 'r')) {
      const [now, contents] = [census.get(table.id)!, contentsIn(last, table.id)];
      if (!isMostlyOld(table, now, contents)) others.push(table);
      else {
        const changes = await this.keyed(last, table).changes(contents, now, this.mark!);
        now.earlier = { contents, changes };
      }
    }
    const rows = await readRows(this.connection, others);
    others.forEach(({ id }, at) => (census.get(id)!.rows = rows[at]));
    return new Map(changed.map(({ id }) => [id, census.get(id)!]));
  }

  /**
   * The usual case, in one round trip: a few tables had no rows, or have only been added to. The
   * script checks that, and that no session is at work. Tells whether it was so.
   */
  async removeNew(
    goal: Noted,
    relations: Relation[],
    stale: string[],
    statements: ParsedSql[],
  ): Promise<boolean> {
    const onlyAdds = statements.every(({ kind, verb }) => kind !== 'write' || verb === 'insert');
    const tables = relations.filter((relation) => !isSetUnseen(relation));
    const hasOnlyGrown = ({ id, kind, mayAdopt }: Relation): boolean =>
      kind === 'r' &&
      !mayAdopt &&
      (contentsIn(goal, id).count === 0 || (onlyAdds && !stale.includes(id)));
    if (tables.length > FEW || !tables.every(hasOnlyGrown)) return false;
    const repairs = relations.map((relation) => ({ ...whole(goal, relation), hasOnlyGrown: true }));
    return this.send(goal, repairs, { isUnsure: true }).then(
      () => true,
      () => false,
    );
  }

  /** `last` is the state at the mark. It gives the materialized views that may still be wrong. */
  async putBack(goal: Noted, last: Noted | undefined, relations: Relation[]): Promise<Relation[]> {
    const counted = relations.filter((relation) => !isSetUnseen(relation));
    const census = await readCensus(this.connection, counted, this.mark!);
    const repairs = relations.filter(isSetUnseen).map((sequence) => whole(goal, sequence));
    const views: Relation[] = [];
    for (const relation of counted) {
      const repair = await this.survey(goal, last, relation, census.get(relation.id)!);
      if (repair && relation.kind === 'm') views.push(relation);
      else if (repair) repairs.push(repair);
    }
    const refill = (): Promise<void> => {
      const all = relationsIn(goal.base, entangled(repairs, goal.base.byId));
      const refills = all.map((relation) => whole(goal, relation));
      return this.send(goal, refills, { empties: true });
    };
    // Two rows that have swapped a unique value cannot be updated back one by one.
    await (repairs.every(mendsAlone) ? this.send(goal, repairs).catch(refill) : refill());
    if (repairs.some(({ relation }) => relation.isCached)) await this.copy.disconnect();
    return views;
  }

  private async survey(
    goal: Noted,
    last: Noted | undefined,
    relation: Relation,
    now: Census,
  ): Promise<Repair | undefined> {
    const repair = whole(goal, relation);
    const [noted, atMark] = [repair.goal, last && contentsIn(last, relation.id)];
    // Where the table was not as in the goal at the mark, nor need its old rows be.
    const old = atMark === noted ? now.old : 0;
    if (isUnchanged({ ...now, old }, noted)) return undefined;
    if (old === noted.count) return { ...repair, hasOnlyGrown: true };
    const earlier = atMark && isMostlyOld(relation, now, noted) && keysChangedSince(noted, atMark);
    if (!earlier) return repair;
    const table = this.keyed(goal, relation);
    const changes = await table.changes(atMark, now, this.mark!);
    const keys = [...new Set([...earlier, ...changes.keys()])];
    return { ...repair, keys, rows: await table.noted(noted, keys) };
  }

  private async send(
    { base }: Noted,
    repairs: Repair[],
    options: { empties?: boolean; isUnsure?: boolean } = {},
  ): Promise<void> {
    const wanting = repairs.filter((repair) => needsRows(repair) && !repair.rows);
    const unread = wanting.filter(({ goal }) => !rootOf(goal).rows);
    if (unread.length > 0) {
      const tables = unread.map(({ relation }) => relation);
      const rows = await readRows(await this.bases.reader(base), tables);
      unread.forEach(({ goal }, at) => (rootOf(goal).rows = rows[at]));
    }
    for (const repair of wanting) repair.rows = withChanges(repair.goal, rootOf(repair.goal).rows!);
    const { keepsIds } = this.copy;
    const script = rewriteScript(repairs, base, { mark: this.mark!, keepsIds, ...options });
    this.mark = { ...this.mark, xid: (await this.connection.query(script)).at(-1)!.xid };
  }

  private keyed({ base }: Noted, table: Relation): KeyedTable {
    return new KeyedTable(table, this.connection, () => this.bases.reader(base));
  }
}
