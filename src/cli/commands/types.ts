import { declarationsAreCurrent, writeDeclarations } from '../../project/run/declarations-on-disk';
import { FactoryError } from '../../support/factory-error';
import { parseArguments, RUNNER_HELP, type Command } from '../command';
import type { Typed } from '../jobs/types';
import { shown } from '../new-file';
import { findSuites, runJob } from '../runners/find-suites';
import type { Suite } from '../runners/suite';

/** Tables are typed from the template. Models that declare themselves can do without, as in a CI job with no server. */
async function declarationsOf(suite: Suite): Promise<Typed['declarations']> {
  try {
    return (await runJob<Typed>(suite, 'types', { needsDatabase: true })).declarations;
  } catch (error) {
    if (!(error instanceof FactoryError)) throw error;
    const { declarations, hasModels } = await runJob<Typed>(suite, 'types');
    if (declarations && !hasModels) throw error;
    const [cause] = error.message.split('\n');
    if (declarations) console.warn(`Only the models are typed, and no table without one. ${cause}`);
    return declarations;
  }
}

export const command: Command = {
  help: `Usage: factory-jest types [options]

Writes the declarations that type the factories, as the start of a test run does.

  --check          write nothing, and fail if they are missing or stale
${RUNNER_HELP}`,

  async run(args) {
    const options = parseArguments(args, { flags: ['check'] });
    let code = 0;
    for (const suite of await findSuites(options)) {
      const declarations = await declarationsOf(suite);
      if (!declarations) {
        console.log('Nothing to write: the config has `types: false`.');
      } else if (declarationsAreCurrent(declarations.file, declarations.text)) {
        console.log(`${shown(declarations.file)} is up to date.`);
      } else if (options.flags.check) {
        console.error(
          `${shown(declarations.file)} is missing or stale. Run \`factory-jest types\`.`,
        );
        code = 1;
      } else {
        writeDeclarations(declarations.file, declarations.text);
        console.log(`Wrote ${shown(declarations.file)}.`);
      }
    }
    return code;
  },
};
