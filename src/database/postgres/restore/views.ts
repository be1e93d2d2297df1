// Nothing can be written to a materialized view. It can only be refreshed, and then compared.
import type { AdminConnection } from '../../drivers/admin-connection';
import { isConstant } from '../../rollback/plain-sql';
import { mask } from '../../sql/mask';
import { plain } from '../plain';
import { syntax } from '../syntax';
import { readCensus, selectFromEach, type Contents } from './contents';
import type { Relation, Relations } from './relations';

const DIGEST = 'coalesce(sum(hashtextextended(ROW(t.*)::text COLLATE "C", 0)), 0)::text AS digest';

type NotedOf = (view: Relation) => Contents;

/** For each view, what changes with its rows, whatever their order. */
export async function readDigests(
  connection: AdminConnection,
  views: Relation[],
): Promise<string[]> {
  const census = await readCensus(connection, views, {});
  const populated = views.filter(({ id }) => !census.get(id)!.isUnpopulated);
  const rows = await selectFromEach(connection, populated, () => DIGEST);
  return views.map((view) => rows[populated.indexOf(view)]?.digest ?? 'unpopulated');
}

/**
 * Whether a refresh gives these views their noted rows whenever the tables are as they are now: it
 * would at present, and their queries depend on nothing else, such as the clock.
 */
export async function areFresh(
  connection: AdminConnection,
  { programs }: Relations,
  views: Relation[],
  notedOf: NotedOf,
): Promise<boolean> {
  const populated = views.filter((view) => !notedOf(view).isUnpopulated);
  if (populated.length === 0) return true;
  const defined = new Set(programs.flatMap(({ name, isView }) => (isView ? [] : name)));
  const isRepeatable = ({ queries }: Relation): boolean =>
    queries.every((query) => query !== null && isConstant(mask(query, syntax), plain, defined));
  if (!populated.every(isRepeatable)) return false;
  const selects = populated.map(({ queries }) => `SELECT ${DIGEST} FROM (${queries[0]}) t`);
  const rows = await connection.query(selects.join(';')).catch(() => []);
  return populated.every((view, at) => rows[at]?.digest === notedOf(view).digest);
}

/**
 * Refreshes those that are not as noted. Tells whether all then are, which a view that was stale
 * when it was noted is not.
 */
export async function refreshViews(
  connection: AdminConnection,
  views: Relation[],
  notedOf: NotedOf,
): Promise<boolean> {
  const wrongAmong = async (some: Relation[]): Promise<Relation[]> => {
    const digests = await readDigests(connection, some);
    return some.filter((view, at) => digests[at] !== notedOf(view).digest);
  };
  const wrong = await wrongAmong(views);
  if (wrong.length === 0) return true;
  // A view has more queries beneath it than any that it selects from.
  const refreshes = wrong
    .toSorted((one, other) => one.queries.length - other.queries.length)
    .map(
      (view) =>
        `REFRESH MATERIALIZED VIEW ${view.id} WITH ${notedOf(view).isUnpopulated ? 'NO' : ''} DATA`,
    );
  await connection.query(refreshes.join(';'));
  return (await wrongAmong(wrong)).length === 0;
}
