// The last trial: a few of the project's own tests, on a copy.
import type { SeedSource } from '../../orm/adoption';
import { FactoryError } from '../../support/factory-error';
import { databaseTests, testFilesOf } from '../database-tests';
import { shown } from '../new-file';
import type { Failure, Invocation } from '../runners/runner';
import type { Suite } from '../runners/suite';
import { attempt, shortfall } from './choose-schema';
import type { OwnConfig, Settings } from './own-config';
import { commandFor, runTests, type TestRun } from './run-first-test';
import { EXISTING } from './schema-sources';

/** A test that only just times out would pass at another try, and seem to need what that one changed. */
const TIME_LIMIT_MS = 60_000;
const KEEPING = "a file's tests see each other's rows (`undo: 'file'`)";
const NAMES_US = /\bFactoryError\b|\bfactory-jest [a-z]+ /;
const SAYS_UNDONE = / was undone when it ended\./;
const LISTS_STATEMENTS = /^(Last \d+ of \d+ s|S)tatements:$/m;
const LACKS_SOMETHING = /\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)\b|Cannot find (module|package)/;

interface Trying {
  suite: Suite;
  config: OwnConfig;
  run(): Promise<TestRun>;
}

/** The failures that a setting might mend, unlike those for want of a service or a package. */
const doubtful = ({ failures }: TestRun): Failure[] =>
  failures.filter(({ message }) => NAMES_US.test(message) || !LACKS_SOMETHING.test(message));

export function ownTestFiles(suite: Suite, firstTest?: string): string[] {
  return databaseTests(testFilesOf(suite).filter((file) => file !== firstTest));
}

/** What old tests may lean on, with the words for it. Each try takes a run, so the likeliest is first. */
function remedies(source: SeedSource | undefined, { failures }: TestRun): [Settings, string][] {
  const keeping: [Settings, string] = [{ undo: 'file' }, KEEPING];
  if (!source) return [keeping];
  const { seed, words } = source;
  const seeding: [Settings, string] = [{ seed }, `${words} have run (\`seed\`)`];
  const both: [Settings, string] = [{ seed, undo: 'file' }, `${seeding[1]}, and ${KEEPING}`];
  const leans = failures.every(({ message }) => SAYS_UNDONE.test(message));
  return leans ? [keeping, seeding, both] : [seeding, keeping, both];
}

/** Leaves in the config the first remedy under which the most tests pass. */
async function tryRemedies(
  { suite, config, run }: Trying,
  first: TestRun,
  list: [Settings, string][],
): Promise<TestRun> {
  const { schema, seed, undo } = config.settings;
  let best = { result: first, settings: {} as Settings, words: '' };
  for (const [settings, words] of list) {
    if (doubtful(best.result).length === 0) break;
    console.log(`Trying whether they pass if ${words}.`);
    config.change({ schema, seed, undo, ...settings });
    const error = settings.seed && (await attempt(suite, config)).error;
    if (error) console.log(`  ${shortfall({ error })}`);
    const result = error ? first : await run();
    if (result.passed || result.count > best.result.count) best = { result, settings, words };
  }
  config.change({ schema, seed, undo, ...best.settings });
  if (best.words) {
    const who = best.result.passed ? 'They pass only' : 'More of them pass';
    console.log(`${who} if ${best.words}, so the config has that.`);
    config.announce();
  }
  return best.result;
}

/**
 * To run them without factory-jest would write to the configured database. The nearest thing is a
 * copy of that, or an empty one if there is none, on which no test is undone before its file ends.
 * Gives the failures that cannot be shown to be older than factory-jest.
 */
async function newFailures({ suite, config, run }: Trying, best: TestRun): Promise<Failure[]> {
  const { schema, seed, undo } = config.settings;
  console.log(`Trying whether they also fail on ${EXISTING.words}.`);
  config.change({ schema: EXISTING.steps, seed: undefined, undo: 'file' });
  const trial = await attempt(suite);
  if (trial.error) config.change({ schema: 'empty' });
  const before = await run();
  const hasTables = !shortfall(trial);
  const isBetter = hasTables && before.count > best.count;
  if (isBetter) {
    console.log(
      `More of them pass there, so the config has \`schema: 'existing'\`, and ${KEEPING}.`,
    );
    config.announce();
  } else config.change({ schema, seed, undo });
  // With no tables they fail anyway, unless they make their own.
  const isTelling = hasTables || (before.count > 0 && before.count >= best.count);
  const gist = ({ message }: Failure): string => message.trim().split('\n')[0];
  const failsAlikeUnsent = (old: Failure, failure: Failure): boolean =>
    gist(old) === gist(failure) && !LISTS_STATEMENTS.test(failure.message);
  const isOld = (failure: Failure): boolean =>
    before.failures.some(
      (old) => old.name === failure.name && (isTelling || failsAlikeUnsent(old, failure)),
    );
  return doubtful(isBetter ? before : best).filter(
    (failure) => NAMES_US.test(failure.message) || !isOld(failure),
  );
}

function mayBeOurs(failures: Failure[], command: string): FactoryError {
  const [{ name, message }] = failures;
  const more = failures.length > 1 ? ` and ${failures.length - 1} more` : '';
  return new FactoryError(
    `${message.trim()}\n\n"${name}"${more} of the project's own tests may fail only because of factory-jest. ` +
      `See whether they pass now, with: ${command}\nIf they do not, write the config above and run \`init\` again, which then keeps it.`,
  );
}

/** Resolves to whether some passed that used the database. Rejects if some may fail because of us. */
export async function tryOwnTests(
  invocation: Invocation,
  suite: Suite,
  { firstTest, config, seed }: { firstTest?: string; config?: OwnConfig; seed?: SeedSource },
): Promise<boolean> {
  const files = ownTestFiles(suite, firstTest);
  if (files.length === 0) return false;
  console.log(`Running some of the project's own tests: ${files.map(shown).join(', ')}.`);
  const run = (): Promise<TestRun> =>
    runTests(invocation, files, {
      variables: { FACTORY_JEST_LOG: '1' },
      options: invocation.runner.timeLimit(TIME_LIMIT_MS),
    });
  let result = await run();
  let ours = result.failures.filter(
    ({ message }) => NAMES_US.test(message) || SAYS_UNDONE.test(message),
  );
  if (config) {
    result = await tryRemedies({ suite, config, run }, result, remedies(seed, result));
    ours = doubtful(result).length > 0 ? await newFailures({ suite, config, run }, result) : [];
  }
  const command = commandFor(invocation, ...files);
  if (ours.length > 0) throw mayBeOurs(ours, command);

  const queries = result.output.match(/^\[.*?\] (SELECT|INSERT|UPDATE|DELETE|WITH)\b/gim)?.length;
  const sent = queries
    ? `and sent ${queries} ${queries === 1 ? 'query' : 'queries'} to a copy of the database`
    : 'but sent no query';
  console.log(
    result.passed
      ? `They pass, ${sent}.\n`
      : `Not all of them pass, with no sign that factory-jest is the cause. See why with: ${command}\n`,
  );
  return result.count > 0 && Boolean(queries);
}
