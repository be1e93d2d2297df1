import { parseArguments, RUNNER_HELP, type Command } from '../command';
import { writeFirstTest } from '../init/first-test';
import { configureJest } from '../init/jest-config';
import { startOwnConfig } from '../init/own-config';
import { tryOut } from '../init/try-out';
import { configureVitest } from '../init/vitest-config';
import { styleOf } from '../language';
import { detectRunner, namedConfig, readPackage } from '../package-facts';
import { findSuites } from '../runners/find-suites';

export const command: Command = {
  help: `Usage: factory-jest init [options]

Adds factory-jest to the runner's config, points it at the models and migrations if it has to, and
writes a first test. It overwrites nothing.

${RUNNER_HELP}`,

  async run(args) {
    const options = parseArguments(args, {});
    const found = readPackage();
    const runner = detectRunner(found, options.runner, options.config);
    const config = namedConfig(found, runner, options.config);
    const facts = { ...found, ...styleOf(found) };
    const language = facts.language === 'ts' ? 'TypeScript' : 'JavaScript';
    console.log(
      `Found ${runner === 'jest' ? 'Jest' : 'Vitest'}, ${language} and ${facts.esm ? 'ES modules' : 'CommonJS'}.`,
    );

    if (!(runner === 'jest' ? configureJest : configureVitest)(facts, config)) {
      console.log('Then run `factory-jest init` again, for the models and a first test.');
      return 0;
    }
    const [suite] = await findSuites({ runner, config });
    const own = startOwnConfig(facts.root, facts);
    const trial = await tryOut(facts.root, suite, own);
    // A config that was never seen to work would keep the next run from finding a better one.
    if (trial.error) own?.change({ models: undefined, migrations: undefined });
    own?.announce();
    return writeFirstTest(facts, { runner, config, suite }, trial);
  },
};
