import { FactoryError } from '../support/factory-error';
import { didYouMean } from '../support/suggest';
import { UsageError, type Command } from './command';

const SUMMARIES: Record<string, string> = {
  init: 'Set this project up, and write a first test',
  lint: 'Create every factory and trait, and report those that fail',
  generate: 'Write a minimal factory file for each model',
  types: 'Write the declarations that type the factories',
  profile: 'Run the suite, and show where its time goes',
};

const HELP = `Usage: factory-jest <command> [options]

${Object.entries(SUMMARIES)
  .map(([name, summary]) => `  ${name.padEnd(10)}${summary}`)
  .join('\n')}

  --help     This text or, after a command, that command's
  --version  The version of factory-jest

The exit code is 0 for success, 1 for a failure and 2 for a wrong call.`;

const isHelp = (arg: string): boolean => arg === '--help' || arg === '-h';

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) throw new UsageError('Name a command.');
  if (isHelp(name) || name === '--version' || name === '-v') {
    console.log(isHelp(name) ? HELP : require('../../../package.json').version);
    return 0;
  }
  if (!Object.hasOwn(SUMMARIES, name)) {
    throw new UsageError(`Unknown command "${name}".${didYouMean(name, Object.keys(SUMMARIES))}`);
  }
  const { command } = require(`./commands/${name}`) as { command: Command };
  if (!args.some(isHelp)) return command.run(args);
  console.log(command.help);
  return 0;
}

export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof UsageError) {
      console.error(`factory-jest: ${error.message}\n\n${HELP}`);
      return 2;
    }
    console.error(error instanceof FactoryError ? error.message : error);
    return 1;
  }
}
