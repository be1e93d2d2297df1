import { findProjectRoot } from '../../project/root';
import { parseArguments, RUNNER_HELP, type Command } from '../command';
import type { FactoryFile } from '../generate/factory-files';
import { placeBesideTests } from '../generate/places';
import type { Wanted } from '../jobs/generate';
import { shown, writeNewFile } from '../new-file';
import { findSuites, runJob } from '../runners/find-suites';

export const command: Command = {
  help: `Usage: factory-jest generate [Model...] [options]

Writes a minimal factory file for each named model, or for every model that has no factory.
Each is tried on a copy of the database first. It never overwrites a file.

${RUNNER_HELP}`,

  async run(args) {
    const options = parseArguments(args, { names: true });
    for (const suite of await findSuites(options)) {
      const besideTests = placeBesideTests(findProjectRoot(suite.launcher.rootDir), suite);
      const argument: Wanted = { models: options.names, besideTests };
      const files = await runJob<FactoryFile[]>(suite, 'generate', {
        argument,
        needsDatabase: true,
      });
      if (files.length === 0) console.log('Nothing to write: each of those models has a factory.');
      for (const { path, text, obstacle } of files) {
        const why = obstacle ? `, as a comment: ${obstacle.split('\n')[0]}` : '';
        console.log(
          writeNewFile(path, text)
            ? `Wrote ${shown(path)}${why}`
            : `Kept  ${shown(path)}, which exists`,
        );
      }
    }
    return 0;
  },
};
