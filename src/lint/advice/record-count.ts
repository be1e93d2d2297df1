import type { Model } from 'sequelize';
import { sequelizeInstances } from '../../orm/sequelize/instances';
import { subjectOf, type Case } from '../cases';
import type { Advice } from '../report';

const HOOK = 'factory-jest lint';

/** Counts the rows that models insert, by model, whether a factory or a hook of theirs asked. */
export function countRows(): { counts: Map<string, number>; stop(): void } {
  const counts = new Map<string, number>();
  const note = (made: Model | readonly Model[]): void => {
    for (const { constructor } of [made].flat()) {
      counts.set(constructor.name, (counts.get(constructor.name) ?? 0) + 1);
    }
  };
  const instances = [...sequelizeInstances()];
  for (const sequelize of instances) {
    sequelize.addHook('afterCreate', HOOK, note);
    sequelize.addHook(
      'afterBulkCreate',
      HOOK,
      (made: Model[], options: { individualHooks?: boolean }) =>
        options.individualHooks ? undefined : note(made),
    );
  }
  const stop = (): void => {
    for (const sequelize of instances) {
      sequelize.removeHook('afterCreate', HOOK);
      sequelize.removeHook('afterBulkCreate', HOOK);
    }
  };
  return { counts, stop };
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
