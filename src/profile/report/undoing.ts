// The time that goes to undoing, by cause, and what would save it.
import type { Cause } from '../../database/isolation/events';
import { rankBy } from '../aggregate';
import type { Timing } from '../recording';

export interface UndoProfile {
  cause: Cause | 'reset';
  /** Of a reset: its line, or its statement where no line was seen. Otherwise null. */
  where: string | null;
  count: number;
  time: number;
}

const PER_FILE = "undo: 'file'";
export const WORDS: Record<UndoProfile['cause'], { name: string; saving: string }> = {
  reset: {
    name: 'A reset of your own',
    saving: `It can go, unless ${PER_FILE} or keepRowsBetweenTests() keeps the rows. If it removes the template's own rows, run it once in \`seed\``,
  },
  rollback: { name: 'Rolling tests back', saving: 'There is no cheaper way' },
  commit: { name: 'Going real', saving: 'See the tests that went real, and why' },
  note: {
    name: 'Noting what hooks wrote',
    saving: `Rows in the seed or in fixtures are noted once, and ${PER_FILE} notes none`,
  },
  rows: { name: 'Putting rows back', saving: `${PER_FILE} does it once for each file` },
  ids: { name: 'Giving ids back, which takes DDL', saving: "databaseIds: 'keep'" },
  comparison: {
    name: 'Looking at everything, after DDL or dynamic SQL',
    saving: `Move DDL into the schema. ${PER_FILE} looks once for each file`,
  },
  clone: {
    name: 'Cloning anew, after DDL or the refresh of a stale view',
    saving: `Refresh materialized views at the end of the seed. ${PER_FILE} clones once for each file`,
  },
};

export function undoProfilesOf(causes: Timing[], resets: Timing[]): UndoProfile[] {
  const all: UndoProfile[] = [
    ...causes.map(({ name, count, time }) => ({ cause: name as Cause, where: null, count, time })),
    ...resets.map(({ name, count, time }) => ({
      cause: 'reset' as const,
      where: name,
      count,
      time,
    })),
  ];
  return rankBy(all, ({ time }) => time);
}
