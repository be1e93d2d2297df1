// A whole suite, beside the three usual ways to keep tests apart by hand.
import { emptyDatabase } from '../../test/support/database.mjs';
import { measureSuites } from './measure.mjs';

const BY_HAND = {
  rollback: { beside: '`sync` per file, BEGIN and ROLLBACK', faster: 1.8 },
  truncate: { beside: '`sync` per file, truncate', faster: 2.5 },
  force: { beside: '`sync({ force })` per test', faster: 5 },
};

export async function compareSuites(runner, server) {
  const ways = ['ours', ...Object.keys(BY_HAND)];
  const databases = await Promise.all(ways.map(() => server && emptyDatabase(server)));
  try {
    const contenders = ways.map((way, at) => [
      way,
      { runner: runner.toLowerCase(), way, files: 30, url: databases[at]?.url },
    ]);
    const times = measureSuites(Object.fromEntries(contenders), 3);
    return Object.entries(BY_HAND).map(([way, { beside, faster }]) => ({
      work: `Suite: ${runner}, ${server ? 'PostgreSQL' : 'SQLite'}`,
      beside,
      ours: times.ours.seconds,
      theirs: times[way].seconds,
      unit: 's',
      faster: runner === 'Jest' && !server ? faster : 1,
    }));
  } finally {
    await Promise.all(databases.map((database) => database?.drop()));
  }
}
