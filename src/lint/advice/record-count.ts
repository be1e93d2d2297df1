import type { Model } from '../../factory/adapter';
import { orms, toolingOf } from '../../orm/orms';
import { subjectOf, type Case } from '../cases';
import type { Advice } from '../report';
import { onCreated } from './created';

/** Counts the rows that are inserted, by model: those of factories, and of hooks where the ORM tells. */
export function countRows(): { counts: Map<string, number>; stop(): void } {
  const counts = new Map<string, number>();
  const note = ({ name }: Model): void => void counts.set(name, (counts.get(name) ?? 0) + 1);
  const stops = orms().flatMap((orm) => orm.tooling?.().watchInserts?.(note) ?? []);
  stops.push(
    onCreated((model) => {
      if (!toolingOf(model).watchInserts) note(model);
    }),
  );
  return { counts, stop: () => stops.forEach((stop) => stop()) };
}

/** A case that passed, and the rows that it inserted, by model. */
export interface Counted {
  tried: Case;
  counts: Map<string, number>;
}

function totalOf(counts: Map<string, number>): number {
  return [...counts.values()].reduce((sum, count) => sum + count, 0);
}

function adviceOn({ tried, counts }: Counted, most: number): Advice {
  const byModel = [...counts].sort(([, a], [, b]) => b - a).map(([name, n]) => `${n} ${name}`);
  return {
    ...subjectOf(tried),
    kind: 'too-many-records',
    message: `One create makes ${totalOf(counts)} rows, more than ${most}: ${byModel.join(', ')}.`,
    fix: `${tried.traits.length > 0 ? 'Make fewer by default' : 'Move what is optional into traits'}, share parents, or raise \`lint.maxRecords\`.`,
  };
}

/** Leaves out an heir, a trait or an owner whose many rows are those of a factory that is named. */
export function tooManyRecords(passed: Counted[], most: number): Advice[] {
  const bulky = passed.filter(({ counts }) => totalOf(counts) > most);
  const named: Counted[] = [];
  for (const each of bulky.toSorted((one, other) => totalOf(one.counts) - totalOf(other.counts))) {
    const explains = ({ tried, counts }: Counted): boolean =>
      (tried.traits.length === 0 && tried.factory === each.tried.factory) ||
      [...counts].every(([model, count]) => (each.counts.get(model) ?? 0) >= count);
    if (!named.some(explains)) named.push(each);
  }
  return bulky.filter((each) => named.includes(each)).map((each) => adviceOn(each, most));
}
