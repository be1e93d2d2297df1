// The tables of where the time goes outside the factories.
import { sum } from '../aggregate';
import { formatCount, formatShare, formatTime, printable, shareOf } from './format';
import type { Profile } from './profile';
import type { Section } from './section';
import { WORDS, type UndoProfile } from './undoing';

/** From this share of the time in tests and hooks on, a model's hook is pointed out. */
const DOMINANT = 0.2;
const LONGEST_NAME = 60;

const count = (heading: string) => ({ heading, format: formatCount });
const time = (heading: string) => ({ heading, format: formatTime });

/** Sequelize names every column, which would push the table and the conditions out of sight. */
function withoutColumns(sql: string): string {
  return sql
    .replace(/\bSELECT (?:(?!\bFROM\b|\bSELECT\b).){40,}? FROM\b/g, 'SELECT … FROM')
    .replace(/^(INSERT [^(]*)\([^)]{40,}\)/, '$1(…)')
    .replace(/\bRETURNING .{40,}$/, 'RETURNING …');
}

export function timingSectionsOf({ packages, statements, hooks }: Profile): Section[] {
  const loading = sum(packages, (each) => each.time);
  const columns = [count('Count'), time('Each'), time('Time')];
  const valuesOf = (each: { count: number; time: number }): number[] => [
    each.count,
    each.time / each.count,
    each.time,
  ];
  return [
    {
      key: 'packages',
      title: 'Loading, by package',
      subject: 'Package',
      columns: [count('Files'), { heading: 'Share', format: formatShare }, time('Time')],
      rankedBy: 2,
      rows: packages.map((each) => ({
        name: each.name,
        values: [each.files, shareOf(each.time, loading), each.time],
      })),
    },
    {
      key: 'statements',
      title: 'SQL, by statement',
      subject: 'Statement',
      columns,
      rankedBy: 2,
      rows: statements.map((each) => ({ name: withoutColumns(each.sql), values: valuesOf(each) })),
    },
    {
      key: 'hooks',
      title: 'Model hooks',
      subject: 'Hook',
      columns,
      rankedBy: 2,
      rows: hooks.map((each) => ({ name: `${each.model} ${each.hook}`, values: valuesOf(each) })),
    },
  ];
}

export function describeDominantHook({ hooks: [slowest], totals }: Profile): string | undefined {
  const share = slowest ? shareOf(slowest.time, totals.testTime) : 0;
  if (share < DOMINANT) return undefined;
  // An ORM's option that prepares the schema each time that the application starts.
  const isOption = slowest.hook.endsWith(' option');
  const advice = isOption
    ? 'Tests have their tables without it.'
    : 'If it hashes a password, lower the cost for tests.';
  return (
    `The ${slowest.hook}${isOption ? '' : ' hook'} of ${printable(slowest.model.slice(0, LONGEST_NAME))} takes ${formatShare(share)} of the time in tests and hooks, ` +
    `${formatTime(slowest.time / slowest.count)} each time. ${advice}`
  );
}

export function undoSectionOf(undoing: UndoProfile[]): Section {
  return {
    key: 'undoing',
    title: 'Undoing, by cause, and what would save it',
    subject: 'Cause',
    columns: [count('Count'), time('Each'), time('Time')],
    rankedBy: 2,
    rows: undoing.map((each) => ({
      name: WORDS[each.cause].name + (each.where === null ? '' : `: ${each.where}`),
      advice: WORDS[each.cause].saving,
      values: [each.count, each.time / each.count, each.time],
    })),
  };
}
