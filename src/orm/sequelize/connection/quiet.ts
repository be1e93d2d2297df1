import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { Sequelize } from 'sequelize';
import { databaseSettings } from '../../../database/template/settings';
import { realmState } from '../../../support/realm-state';
import { internalsOf, wrapMethod } from './internals';

const queries = realmState('running-queries', () => ({ running: 0, started: 0, reshaping: 0 }));

const MAY_RESHAPE = /\b(create|alter|drop|rename|call)\s/i;
const PAUSE_MS = 10;
const LONGEST_WAIT_MS = 30_000;

/** In the preparing process, counts an instance's queries for `untilQuiet`. */
export function countQueries(sequelize: Sequelize): void {
  const state = databaseSettings();
  wrapMethod(internalsOf(sequelize), 'query', (query, ...args) => {
    if (!state.preparing) return query(...args);
    const [sql] = args;
    queries.started += 1;
    if (MAY_RESHAPE.test(typeof sql === 'string' ? sql : sql?.query)) queries.reshaping += 1;
    queries.running += 1;
    return (async () => query(...args))().finally(() => (queries.running -= 1));
  });
}

/**
 * Waits for work that nobody awaits, such as a `sync()` at the top of a models file. It has to end
 * in the database where it began, not run on into the next.
 */
export async function untilQuiet(): Promise<void> {
  await nextTurn();
  let seen = 0;
  for (let waited = 0; waited < LONGEST_WAIT_MS; waited += PAUSE_MS) {
    if (queries.running === 0 && queries.started === seen) return;
    seen = queries.started;
    await delay(PAUSE_MS);
  }
}

/** Does the work, and tells the most that its queries may have changed. */
export async function changesBy(work: () => unknown): Promise<'tables' | 'rows' | undefined> {
  const { started, reshaping } = queries;
  await work();
  await untilQuiet();
  if (queries.reshaping > reshaping) return 'tables';
  return queries.started > started ? 'rows' : undefined;
}
