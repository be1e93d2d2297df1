import { parseArguments, type Command } from '../command';
import { writeFirstTest } from '../init/first-test';
import { configureJest } from '../init/jest-config';
import { writeOwnConfig } from '../init/own-config';
import { configureVitest } from '../init/vitest-config';
import { detectRunner, readPackage } from '../package-facts';

export const command: Command = {
  help: `Usage: factory-jest init [options]

Adds factory-jest to the runner's config, points it at the models and migrations if it has to, and
writes a first test. It overwrites nothing.

  --runner <name>  jest or vitest, where the project has both
  --config <file>  the runner's config file, where it is not the usual one`,

  async run(args) {
    const options = parseArguments(args, {});
    const facts = readPackage();
    const runner = detectRunner(facts, options.runner);
    const language = facts.language === 'ts' ? 'TypeScript' : 'JavaScript';
    console.log(
      `Found ${runner === 'jest' ? 'Jest' : 'Vitest'}, ${language} and ${facts.esm ? 'ES modules' : 'CommonJS'}.`,
    );

    const configured = (runner === 'jest' ? configureJest : configureVitest)(facts, options.config);
    writeOwnConfig(facts);
    if (configured) return writeFirstTest(facts, runner, options.config);
    console.log('Then run `factory-jest init` again, for a first test.');
    return 0;
  },
};
