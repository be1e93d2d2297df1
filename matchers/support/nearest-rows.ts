// What a row matcher shows when it fails.
import { distance } from 'fastest-levenshtein';
import { storedModelOf, type StoredModel } from '../../src/factory/records';
import { findRows } from './model-subject';
import { printNamedRecord, printNames, printRecord, printValue, shorten } from './print';
import type { Condition } from './where';

const SHOWN = 3;
const COMPARED = 50;

interface Miss {
  row: object;
  failed: Condition[];
}

function printRow(row: object, conditions: readonly Condition[]): string {
  const shown = new Set(conditions.flatMap(({ attribute }) => attribute ?? []));
  for (const name of storedModelOf(row).primaryKey) shown.delete(name);
  return shorten(shown.size > 0 ? printRecord(row, [...shown]) : printNamedRecord(row), 200);
}

/** The first of the `count` rows that match. */
export async function matchingRows(
  model: StoredModel,
  conditions: Condition[],
  count: number,
): Promise<string[]> {
  const rows = await findRows(model, conditions, { limit: SHOWN });
  const lines = rows.map((row) => printRow(row, conditions));
  return count > SHOWN ? [...lines, `… and ${count - SHOWN} more`] : lines;
}

/** The rows that fail one condition, or with none such, those that meet as many as go together. */
async function misses(model: StoredModel, conditions: Condition[]): Promise<Miss[]> {
  const meeting = async (met: Condition[]): Promise<Miss[]> => {
    const rows = await findRows(model, met, { limit: COMPARED, isNewestFirst: true });
    const failed = conditions.filter((condition) => !met.includes(condition));
    return rows.map((row) => ({ row, failed }));
  };
  const found: Miss[] = [];
  for (const spared of conditions) {
    found.push(...(await meeting(conditions.filter((condition) => condition !== spared))));
  }
  if (found.length > 0) return found;
  const met: Condition[] = [];
  for (const condition of conditions) {
    if ((await meeting([...met, condition])).length > 0) met.push(condition);
  }
  return meeting(met);
}

/** How unlike the wanted values the row's look, from 0 to 1 for each. */
function remoteness({ row, failed }: Miss): number {
  const parts = failed.map(({ attribute, value }) => {
    if (attribute === undefined) return 1;
    const [stored, wanted] = [
      printValue(storedModelOf(row).get(row, attribute)),
      printValue(value),
    ];
    return distance(stored, wanted) / Math.max(stored.length, wanted.length);
  });
  return parts.reduce((sum, part) => sum + part, 0);
}

/** Why no row matches: the one that would is hidden, or these come closest. */
export async function nearestRows(model: StoredModel, conditions: Condition[]): Promise<string[]> {
  const [hidden] = await findRows(model, conditions, { limit: 1, withHidden: true });
  if (hidden) {
    const reason = model.records.isSoftDeleted?.(hidden) ? 'soft-deleted' : 'outside the scope';
    return [`${printRow(hidden, conditions)} is ${reason}.`];
  }
  const nearest = (await misses(model, conditions))
    .sort((one, other) => remoteness(one) - remoteness(other))
    .slice(0, SHOWN);
  if (nearest.length === 0) return ['It has no rows.'];
  return [
    'The nearest:',
    ...nearest.map(({ row, failed }) => {
      const labels = printNames(failed.map(({ label }) => label));
      return `${printRow(row, conditions)} differs in ${labels}`;
    }),
  ];
}
