// A whole suite, beside the three usual ways to keep tests apart by hand.
import { emptyDatabase } from '../../test/support/database.mjs';
import { measureSuites } from './measure.mjs';

const BY_HAND = {
  rollback: '`sync` per file, BEGIN and ROLLBACK',
  truncate: '`sync` per file, truncate',
  force: '`sync({ force })` per test',
};
/** The slow ways are far from ours, and need fewer runs. */
const EVERY = { truncate: 3, force: 3 };

/** `targets` says how many times faster than each way we mean to be. */
export async function compareSuites(runner, { server, targets = {} }) {
  const ways = ['ours', ...Object.keys(BY_HAND)];
  const databases = await Promise.all(ways.map(() => server && emptyDatabase(server)));
  try {
    const contenders = ways.map((way, at) => [
      way,
      { runner: runner.toLowerCase(), way, files: 30, url: databases[at]?.url, every: EVERY[way] },
    ]);
    // On a server, one run by hand takes minutes.
    const times = measureSuites(Object.fromEntries(contenders), server ? 1 : 9);
    return Object.entries(BY_HAND).map(([way, beside]) => ({
      work: `Suite: ${runner}, ${server ? 'PostgreSQL' : 'SQLite'}`,
      beside,
      ours: times.ours.seconds,
      theirs: times[way].seconds,
      unit: 's',
      faster: targets[way] ?? 1,
    }));
  } finally {
    await Promise.all(databases.map((database) => database?.drop()));
  }
}
