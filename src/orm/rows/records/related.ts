// Which rows have given records at an association. The other end may be any ORM's.
import type { Filter } from '../../../factory/model-records';
import { comparable, storedModel, storedModelOf, storedRow } from '../../../factory/records';
import type { Link } from '../links';

const pointing = ({ keys }: Link): string[] => keys.map(([name]) => name);
const pointedAt = ({ keys }: Link): string[] => keys.map(([, name]) => name);

function valuesOf(row: object, names: readonly string[]): unknown[] {
  const model = storedModelOf(row);
  return names.map((name) => model.get(row, name));
}

/** Whether a row has, at `own`, what one of the `others` has at `theirs`. Null equals nothing. */
function joins(
  own: string[],
  others: readonly object[],
  theirs: string[],
): (row: object) => boolean {
  const textOf = (values: unknown[]): string => JSON.stringify(values.map(comparable));
  const keys = others.map((other) => valuesOf(other, theirs));
  const known = new Set(keys.filter((key) => key.every((part) => part != null)).map(textOf));
  return (row) => known.has(textOf(valuesOf(row, own)));
}

function withParent(link: Link, parents: readonly object[] | null): Filter {
  if (!parents) return { where: { [link.foreignKey]: null } };
  if (parents.length !== 1) return { test: joins(pointing(link), parents, pointedAt(link)) };
  const values = valuesOf(parents[0], pointedAt(link));
  return { where: Object.fromEntries(pointing(link).map((name, at) => [name, values[at]])) };
}

export async function related(link: Link, records: readonly object[] | null): Promise<Filter> {
  if (link.kind === 'parent') return withParent(link, records);
  // A child may have moved since it was read.
  let children = records
    ? (await Promise.all(records.map(storedRow))).filter((row) => row !== undefined)
    : await storedModel(link.target).records.find([], {});
  if (link.through) {
    const toTarget = link.through.toTarget as Link;
    const joinRows = await storedModel(link.through.model).records.find([], {});
    children = joinRows.filter(joins(pointing(toTarget), children, pointedAt(toTarget)));
  }
  const hasAny = joins(pointedAt(link), children, pointing(link));
  return { test: records ? hasAny : (row) => !hasAny(row) };
}
