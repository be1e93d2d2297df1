import { parseArguments, RUNNER_HELP, type Command } from '../command';
import type { FactoryFiles } from '../jobs/generate';
import { shown, writeNewFile } from '../new-file';
import { findSuites, runJob } from '../runners/find-suites';

export const command: Command = {
  help: `Usage: factory-jest generate [Model...] [options]

Writes a minimal factory file for each named model, or for every model that has no factory.
It never overwrites a file.

${RUNNER_HELP}`,

  async run(args) {
    const options = parseArguments(args, { names: true });
    for (const suite of await findSuites(options)) {
      const files = await runJob<FactoryFiles>(suite, 'generate', { argument: options.names });
      if (files.length === 0) console.log('Nothing to write: each of those models has a factory.');
      for (const { path, text } of files) {
        console.log(
          writeNewFile(path, text) ? `Wrote ${shown(path)}` : `Kept  ${shown(path)}, which exists`,
        );
      }
    }
    return 0;
  },
};
