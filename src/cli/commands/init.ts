import fs from 'node:fs';
import path from 'node:path';
import { findConfigFile, isInside } from '../../project/root';
import { FactoryError } from '../../support/factory-error';
import { parseArguments, RUNNER_HELP, type Command } from '../command';
import { countDatabaseTests, testFilesOf, withMostTests } from '../database-tests';
import { eslintHint } from '../init/eslint-hint';
import { newOwnConfig, rootFor } from '../init/find-models';
import { checkFirstTest, writeFirstTest } from '../init/first-test';
import type { OwnConfig } from '../init/own-config';
import { tryOwnTests } from '../init/own-tests';
import { findPlaywright, setUpPlaywright } from '../init/playwright';
import { describeResets, findResets } from '../init/resets';
import { commandFor } from '../init/run-first-test';
import { listsProjects, readConfig } from '../init/source-edit';
import { tryOut } from '../init/try-out';
import { watchingLogins } from '../init/watch-logins';
import { configFileFor, enter, findInvocation } from '../invocation';
import { styleOf, type StyledPackage } from '../language';
import { noteProject, shown, undoEdits } from '../new-file';
import { isInstalled } from '../package-facts';
import { runJob, suitesOf } from '../runners/find-suites';
import type { Invocation } from '../runners/runner';
import type { Suite } from '../runners/suite';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** An edit that the runner cannot read, or that does not take, is undone. */
async function configure(
  invocation: Invocation,
  facts: StyledPackage,
): Promise<Suite[] | undefined> {
  const file = configFileFor(invocation);
  const { runner } = invocation;
  const isDone =
    file && runner.configureProjects && listsProjects(readConfig(file, runner.name))
      ? await runner.configureProjects(facts, file, invocation)
      : runner.configure(facts, file);
  if (!isDone) return undefined;
  try {
    return await suitesOf(invocation);
  } catch (error) {
    for (const edited of undoEdits())
      console.log(`That did not work, so ${shown(edited)} is back as it was.`);
    throw error;
  }
}

/** Of the projects around the working folder, or else of all, the one with the most database tests. */
function suiteToTry(suites: Suite[], here: string): Suite {
  const around = suites.filter(({ launcher }) => isInside(launcher.rootDir, here));
  const candidates = around.length > 0 ? around.reverse() : suites;
  if (candidates.length === 1) return candidates[0];
  return withMostTests(candidates, (suite) => countDatabaseTests(testFilesOf(suite)));
}

/** An application often loads .env only in its entry file. Tells whether the models load otherwise with it. */
async function needsDotenv({ folder }: Invocation, suite: Suite): Promise<boolean> {
  const file = path.join(folder, '.env');
  if (!fs.existsSync(file) || !isInstalled(folder, 'dotenv')) return false;
  const failure = (): Promise<string | undefined> =>
    runJob(suite, 'find-models').then(
      () => undefined,
      (error: Error) => error.message,
    );
  const without = await failure();
  if (without === undefined) return false;
  process.loadEnvFile(file);
  return (await watchingLogins(failure)).result !== without;
}

async function likelyFixes(
  invocation: Invocation,
  facts: StyledPackage,
  suite: Suite,
): Promise<string[]> {
  const { runner } = invocation;
  const isHelped = await needsDotenv(invocation, suite);
  return [
    runner.missingTool?.(facts) ?? [],
    isHelped ? `The models need the variables of .env, so ${runner.dotenvAdvice}` : [],
  ].flat();
}

async function tryAll(
  invocation: Invocation,
  { root, facts, suite }: { root: string; facts: StyledPackage; suite: Suite },
  own: OwnConfig | undefined,
): Promise<void> {
  const { name, failure, unusedSeed } = await tryOut(invocation, suite, own).catch(
    async (error: unknown) => {
      if (error instanceof FactoryError && error.name === 'SuiteError')
        error.message = [
          error.message.trimEnd(),
          ...(await likelyFixes(invocation, facts, suite)),
        ].join('\n\n');
      throw error;
    },
  );
  const file = name && writeFirstTest(invocation, { root, facts, suite }, name);
  if (file) {
    await checkFirstTest(invocation, file);
    console.log('It passes.\n');
  }
  // Old tests need no factories, so they can stand in for a first test.
  const ownPass = await tryOwnTests(invocation, suite, {
    firstTest: file,
    config: own,
    seed: unusedSeed,
  });
  if (!file) {
    const why = `No model can be created yet, so there is no first test.\n\n${failure}`;
    if (!ownPass) throw new FactoryError(why);
    console.log(`${why}\n`);
  }
  const resets = findResets(root, suite);
  if (resets.length > 0) console.log(describeResets(resets));
  const hint = eslintHint(facts);
  if (hint) console.log(hint);
  if (file) console.log(`Run it with: ${commandFor(invocation, file)}`);
}

async function setUp(
  invocation: Invocation,
  facts: StyledPackage,
  suite: Suite,
  putBack: () => void,
): Promise<void> {
  const root = rootFor(suite, configFileFor(invocation));
  const existing = findConfigFile(root);
  if (existing) console.log(`${shown(existing)} is left as it is.`);
  const own = existing ? undefined : newOwnConfig(root, facts, invocation.runner.name);
  // A config that was never seen to work would keep the next run from finding a better one.
  const undo = (): void => (own?.remove(), putBack());
  const interrupt = (signal: NodeJS.Signals): void => (
    undo(),
    void process.kill(process.pid, signal)
  );
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await tryAll(invocation, { root, facts, suite }, own);
  } catch (error) {
    const text = own?.text();
    undo();
    console.log(
      `\nThe project is back as it was. The line for ${invocation.runner.title}'s config is \`${invocation.runner.line}\`.`,
    );
    if (text) console.log(`The factory-jest.config that came nearest:\n\n${text}`);
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

export const command: Command = {
  help: `Usage: factory-jest init [options]

Adds factory-jest to the runner's config, points it at the models and migrations if it has to, writes
a first test and runs it, and then a few of the project's own. It overwrites nothing. Unless a test
passes, it leaves the project as it was and says what is left. Then it sets up the project's Playwright
tests, if it has any. --runner playwright does only that.

${RUNNER_HELP}`,

  async run(args) {
    const here = process.cwd();
    const options = parseArguments(args, {});
    const playwright = findPlaywright(options);
    if (playwright?.isAlone) return setUpPlaywright(playwright) ? 0 : 1;
    const invocation = enter(findInvocation(options));
    const facts = { ...invocation.facts, ...styleOf(invocation.facts, invocation.folder) };
    const language = facts.language === 'ts' ? 'TypeScript' : 'JavaScript';
    const modules = facts.esm ? 'ES modules' : 'CommonJS';
    console.log(`Found ${invocation.runner.title}, ${language} and ${modules}.`);
    try {
      if (!isInstalled(facts.root, 'factory-jest'))
        throw new FactoryError('Run `npm install --save-dev factory-jest` in this project.');
      const putBack = noteProject(facts.root);
      const suites = await configure(invocation, facts);
      if (suites) {
        await setUp(invocation, facts, suiteToTry(suites, here), putBack);
        if (playwright) setUpPlaywright(playwright);
        return 0;
      }
    } catch (error) {
      if (!(error instanceof FactoryError)) throw error;
      console.error(`\n${error.message.trimEnd()}\n`);
    }
    console.error('Once that is done, run `factory-jest init` again.');
    return 1;
  },
};
