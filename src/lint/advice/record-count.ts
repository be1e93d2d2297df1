import type { Model } from 'sequelize';
import { sequelizeInstances } from '../../sequelize/instances';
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

export function totalOf(counts: Map<string, number>): number {
  return [...counts.values()].reduce((sum, count) => sum + count, 0);
}

export function tooManyRecords(tried: Case, counts: Map<string, number>, most: number): Advice {
  const byModel = [...counts].sort(([, a], [, b]) => b - a).map(([name, n]) => `${n} ${name}`);
  return {
    ...subjectOf(tried),
    kind: 'too-many-records',
    message: `One create makes ${totalOf(counts)} rows, more than ${most}: ${byModel.join(', ')}.`,
    fix: `${tried.traits.length > 0 ? 'Make fewer by default' : 'Move what is optional into traits'}, share parents, or raise \`lint.maxRecords\`.`,
  };
}
