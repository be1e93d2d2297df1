import { countOf, formatCount, formatShare, formatTime, printable, shareOf } from './format';
import type { Profile } from './profile';
import type { Section } from './section';
import { describeSuite, FAILED_RUN, sectionsOf } from './sections';
import { describeDominantHook } from './timing-sections';

const ROWS_SHOWN: Partial<Record<Section['key'], number>> = {
  factories: 10,
  tests: 5,
  couldBuild: 5,
  repeatedSetup: 5,
  wentReal: 5,
  undoing: 3,
  packages: 8,
  statements: 5,
  hooks: 3,
};
const CODE_SHOWN = 4;
const LONGEST_NAME = 100;

function clip(text: string): string {
  const characters = [...printable(text)];
  if (characters.length > LONGEST_NAME) characters.splice(LONGEST_NAME - 1, Infinity, '…');
  return characters.join('');
}

function andMore(total: number, shown: number): string[] {
  return total > shown ? [`and ${formatCount(total - shown)} more`] : [];
}

/** Names come last, so that no name, however wide its characters, can break the alignment. */
function renderSection({ key, title, subject, columns, rows }: Section): string[] {
  const shown = rows.slice(0, ROWS_SHOWN[key] ?? 0);
  if (shown.length === 0) return [];
  const headings = columns.map(({ heading }) => heading);
  const cells = shown.map(({ values }) => columns.map(({ format }, at) => format(values[at])));
  const widths = columns.map((_, at) =>
    Math.max(...[headings, ...cells].map((row) => row[at].length)),
  );
  const line = (numbers: string[], name: string): string =>
    ['', ...widths.map((width, at) => (numbers[at] ?? '').padStart(width)), name].join('  ');

  const body = shown.flatMap(({ name, file, code = [], advice }, index) => {
    const details = [...code.slice(0, CODE_SHOWN).map(clip), ...andMore(code.length, CODE_SHOWN)];
    if (advice) details.push(advice);
    return [
      line(cells[index], file ? `${clip(name)}  (${printable(file)})` : clip(name)),
      ...details.map((detail) => line([], `  ${detail}`)),
    ];
  });
  const rest = key === 'tests' ? [] : andMore(rows.length, shown.length);
  return ['', title, line(headings, subject), ...body, ...rest.map((text) => line([], text))];
}

function summaryOf(profile: Profile): string {
  const { records, rows, factoryTime, testTime } = profile.totals;
  if (records === 0) return 'No factory was used.';
  return (
    `Factories made ${countOf(records, 'record')} (${countOf(rows, 'row')}) in ${formatTime(factoryTime)}: ` +
    `${formatShare(shareOf(factoryTime, testTime))} of the ${formatTime(testTime)} in tests and hooks.`
  );
}

/** The short form, for a terminal. */
export function renderText(profile: Profile): string {
  return [
    `factory-jest profile: ${describeSuite(profile)}`,
    summaryOf(profile),
    ...(profile.passed ? [] : [FAILED_RUN]),
    ...[describeDominantHook(profile) ?? []].flat(),
    ...sectionsOf(profile).flatMap(renderSection),
  ].join('\n');
}
