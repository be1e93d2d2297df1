// For `init`: Mocha's own reporters either print a failure or write it down, and it needs both.
import fs from 'node:fs';
import { inspect } from 'node:util';
import type { Failure, Results } from './runner';

interface Runner {
  stats: { passes: number };
  on(event: string, listener: (test: { fullTitle(): string }, error: Error) => void): void;
}

export = class Reporter {
  constructor(runner: Runner, { reporterOption }: { reporterOption: { output: string } }) {
    const failures: Failure[] = [];
    runner.on('fail', (test, error) => {
      const message = error.stack ?? inspect(error);
      failures.push({ name: test.fullTitle(), message });
      console.error(message);
    });
    runner.on('end', () => {
      const results: Results = { count: runner.stats.passes, failures };
      fs.writeFileSync(reporterOption.output, JSON.stringify(results));
    });
  }
};
