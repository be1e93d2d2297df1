// Nothing can be written to a materialized view. It can only be refreshed, and then compared.
import type { AdminConnection } from '../../drivers/admin-connection';
import { readCensus, selectFromEach, type Contents } from './contents';
import type { Relation } from './relations';

/** For each view, what changes with its rows, whatever their order. */
export async function readDigests(
  connection: AdminConnection,
  views: Relation[],
): Promise<string[]> {
  const census = await readCensus(connection, views, {});
  const populated = views.filter(({ id }) => !census.get(id)!.isUnpopulated);
  const sum = 'coalesce(sum(hashtextextended(ROW(t.*)::text COLLATE "C", 0)), 0)::text AS digest';
  const rows = await selectFromEach(connection, populated, () => sum);
  return views.map((view) => rows[populated.indexOf(view)]?.digest ?? 'unpopulated');
}

/**
 * Refreshes those that are not as noted, in the order given. Tells whether all then are, which a
 * view that was stale when it was noted is not.
 */
export async function refreshViews(
  connection: AdminConnection,
  views: Relation[],
  notedOf: (view: Relation) => Contents,
): Promise<boolean> {
  const wrongAmong = async (some: Relation[]): Promise<Relation[]> => {
    const digests = await readDigests(connection, some);
    return some.filter((view, at) => digests[at] !== notedOf(view).digest);
  };
  const wrong = await wrongAmong(views);
  if (wrong.length === 0) return true;
  const refreshes = wrong.map(
    (view) =>
      `REFRESH MATERIALIZED VIEW ${view.id} WITH ${notedOf(view).isUnpopulated ? 'NO' : ''} DATA`,
  );
  await connection.query(refreshes.join(';'));
  return (await wrongAmong(wrong)).length === 0;
}
