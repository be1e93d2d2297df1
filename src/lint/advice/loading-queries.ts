import type { Advice } from '../report';

const MOST_SHOWN = 3;

export function queriesWhileLoading(statements: readonly string[]): Advice[] {
  if (statements.length === 0) return [];
  const shown = statements
    .slice(0, MOST_SHOWN)
    .map((sql) => `  ${sql.replace(/\s+/g, ' ').slice(0, 120)}`);
  const more = statements.length - shown.length;
  return [
    {
      label: 'factory files',
      kind: 'query-while-loading',
      message: [
        'The database is queried while they load, which happens again for each test file:',
        ...shown,
        ...(more > 0 ? [`  and ${more} more`] : []),
      ].join('\n'),
      fix: 'Move the query into a function attribute, an association() or defineFixtures().',
    },
  ];
}
