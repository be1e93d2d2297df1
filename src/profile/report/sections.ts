// The tables of a profile, in the words that the terminal and the page share.
import { groupBy } from '../aggregate';
import { countOf, formatCount, formatShare, formatTime, shareOf } from './format';
import type { Profile, TestProfile } from './profile';
import type { Column, Row, Section } from './section';
import { timingSectionsOf, undoSectionOf } from './timing-sections';

const count = (heading: string): Column => ({ heading, format: formatCount });
const time = (heading: string): Column => ({ heading, format: formatTime });

function testRow({ name, file, rows, factoryTime }: TestProfile): Row {
  return { name, file, values: [rows, factoryTime] };
}

function distinctCalls(calls: string[]): string[] {
  return groupBy(calls, (call) => call).map((same) =>
    same.length > 1 ? `${same[0]} × ${same.length}` : same[0],
  );
}

export function sectionsOf(profile: Profile): Section[] {
  const ofTests = { subject: 'Test', columns: [count('Rows'), time('Factory time')] };
  return [
    {
      key: 'factories',
      title: 'Factories',
      subject: 'Factory',
      columns: [
        count('Count'),
        count('Rows'),
        { heading: 'As association', format: formatShare },
        time('Time'),
        time('Own time'),
      ],
      rankedBy: 3,
      rows: profile.factories.map(({ name, count, rows, asAssociation, time, ownTime }) => ({
        name,
        values: [count, rows, shareOf(asAssociation, count), time, ownTime],
      })),
    },
    {
      key: 'tests',
      title: 'Tests that make the most rows',
      ...ofTests,
      rankedBy: 0,
      rows: profile.tests.filter(({ rows }) => rows > 0).map(testRow),
    },
    {
      key: 'couldBuild',
      title: 'Tests that create rows and send no query: try build',
      ...ofTests,
      rankedBy: 1,
      rows: profile.couldBuild.map(testRow),
    },
    {
      key: 'repeatedSetup',
      title: 'Setup repeated in every test of a block: try givenOnce',
      subject: 'Block',
      columns: [count('Tests'), count('Rows each'), time('Could save')],
      rankedBy: 2,
      rows: profile.repeatedSetup.map(({ file, block, calls, tests, rowsPerTest, saving }) => ({
        name: block ?? '(the whole file)',
        file,
        code: distinctCalls(calls),
        values: [tests, rowsPerTest, saving],
      })),
    },
    {
      key: 'wentReal',
      title: 'Tests that went real, and why',
      subject: 'Test',
      columns: [time('Cost')],
      rankedBy: 0,
      rows: profile.wentReal.map(({ file, kind, name, reason, cost }) => ({
        name: { test: name, block: `(the hooks of ${name})`, file: '(loading)' }[kind],
        file,
        code: [reason],
        values: [cost],
      })),
    },
    undoSectionOf(profile.undoing),
    ...timingSectionsOf(profile),
    {
      key: 'files',
      title: 'Slowest files',
      subject: 'File',
      columns: [count('Tests'), count('Rows'), time('Loading'), time('Factory time'), time('Time')],
      rankedBy: 4,
      rows: profile.files.map(({ file, tests, rows, loadTime, testTime, factoryTime }) => ({
        name: file,
        values: [tests, rows, loadTime, factoryTime, loadTime + testTime],
      })),
    },
  ];
}

export function describeSuite({ totals }: Profile): string {
  return `${countOf(totals.tests, 'test')} in ${countOf(totals.files, 'file')}`;
}

export const FAILED_RUN =
  'The run failed. A test that stopped early may be listed as sending no query.';
