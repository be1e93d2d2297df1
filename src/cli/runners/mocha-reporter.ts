// For `init`: Mocha's own reporters either print a failure or write a count, and it needs both.
import fs from 'node:fs';
import { inspect } from 'node:util';

interface Runner {
  stats: object;
  on(event: string, listener: (test: unknown, error: Error) => void): void;
}

export = class Reporter {
  constructor(runner: Runner, { reporterOption }: { reporterOption: { output: string } }) {
    runner.on('fail', (_test, error) => console.error(error.stack ?? inspect(error)));
    runner.on('end', () => fs.writeFileSync(reporterOption.output, JSON.stringify(runner.stats)));
  }
};
