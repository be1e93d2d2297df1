// Follows the statements of the preparing process, to tell when they have ended and what they did.
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { realmState } from '../../support/realm-state';
import { onStatement } from '../statements';

const queries = realmState('running-queries', () => ({ running: 0, started: 0, reshaping: 0 }));

const MAY_RESHAPE = /\b(create|alter|drop|rename|call)\s/i;
const PAUSE_MS = 10;
const LONGEST_WAIT_MS = 30_000;

function noteStarted(sql: string): void {
  queries.started += 1;
  if (MAY_RESHAPE.test(sql)) queries.reshaping += 1;
}

/** For an ORM that knows of a statement while it still waits for a connection. */
export async function counted<Result>(sql: string, send: () => Promise<Result>): Promise<Result> {
  noteStarted(sql);
  queries.running += 1;
  try {
    return await send();
  } finally {
    queries.running -= 1;
  }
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
  const stopListening = onStatement(({ sql }) => noteStarted(sql));
  try {
    await work();
  } finally {
    stopListening();
  }
  await untilQuiet();
  if (queries.reshaping > reshaping) return 'tables';
  return queries.started > started ? 'rows' : undefined;
}
