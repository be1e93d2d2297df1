// Tries each source of a schema that the project has, until one gives the tables of its models.
import { describeTarget } from '../../database/template/target';
import type { SchemaSource, SeedSource } from '../../orm/adoption';
import { FactoryError } from '../../support/factory-error';
import type { Findings } from '../jobs/first-factory';
import { runJob } from '../runners/find-suites';
import type { Suite } from '../runners/suite';
import type { OwnConfig } from './own-config';
import { EXISTING } from './schema-sources';
import { migrateScript, testCalls } from './script-sources';
import { watchingLogins } from './watch-logins';

export interface Trial extends Findings {
  /** Why the project could not be loaded, or its tables not be made. */
  error?: FactoryError;
}

/** A command may pick the database of development, so it can write to none but the project's. */
export async function attempt(suite: Suite, config?: OwnConfig): Promise<Trial> {
  const run = (): Promise<Trial> =>
    runJob<Findings>(suite, 'first-factory', { needsDatabase: true }).catch((error: unknown) => {
      if (error instanceof FactoryError) return { error };
      throw error;
    });
  if (!config?.hasCommand()) return run();
  const { result, logins } = await watchingLogins(run);
  if (!result.error || logins.length === 0) return result;
  const reason = `It went to ${describeTarget(logins[0])}, which is not the tests' database, so its writes were refused.`;
  return { error: new FactoryError(`The command failed.\n${reason}`) };
}

/** The lines of an error that say the most. A step may have ended the process with no word of itself. */
function gistOf({ message }: Error): string {
  const lines = message.split('\n').slice(1).filter(Boolean);
  const telling = lines.filter((line) => /error|failed|refused|ended with/i.test(line));
  return (telling.length > 0 ? telling.slice(0, 2) : lines.slice(0, 1)).join('\n') || message;
}

/** How a source falls short of the models, if it does. */
export function shortfall({ error, lacking = [], isEmpty }: Trial): string | undefined {
  if (error) return gistOf(error);
  if (isEmpty) return 'That gives no table.';
  if (lacking.length === 0) return undefined;
  const more = lacking.length > 5 ? ` and ${lacking.length - 5} more` : '';
  return `That leaves out tables or columns of ${lacking.slice(0, 5).join(', ')}${more}.`;
}

function noSourceWorks(root: string, cause: FactoryError | undefined): FactoryError {
  const command = migrateScript(root) ?? 'your command';
  const error = cause ?? new FactoryError('Nothing was found that makes the tables.');
  error.message =
    `${error.message.trimEnd()}\n\nTo make the tables in another way, set \`schema\` in factory-jest.config.js:\n\n` +
    `  module.exports = { schema: { command: ${JSON.stringify(command)}, watch: 'migrations/**' } };\n\n` +
    "Or prepare the configured database yourself, and set it to 'existing'.";
  return error;
}

function shareMigrations(one: SchemaSource, other: SchemaSource): boolean {
  const foldersOf = ({ steps }: SchemaSource): string[] =>
    steps.flatMap((step) =>
      typeof step === 'object' && 'migrations' in step ? step.migrations : [],
    );
  return foldersOf(one).some((folder) => foldersOf(other).includes(folder));
}

export async function chooseSchema(
  suite: Suite,
  config: OwnConfig,
  sources: SchemaSource[],
): Promise<Trial> {
  const take = (source: SchemaSource, trial: Trial): Trial => {
    config.change({ schema: source.steps });
    console.log(`The tables will come from ${source.words}.`);
    return trial;
  };
  const tried: [SchemaSource, Trial][] = [];
  for (const source of sources) {
    console.log(`Trying ${source.words}.`);
    config.change({ schema: source.steps });
    const trial = await attempt(suite, config);
    const reason = shortfall(trial);
    if (!reason) return take(source, trial);
    // Then the fault is no source's: the server may be down, or the role may not create databases.
    const isRepeated = ([other, { error }]: [SchemaSource, Trial]): boolean =>
      error?.message === trial.error?.message && !shareMigrations(source, other);
    if (trial.error && tried.slice(-1).some(isRepeated)) return trial;
    console.log(reason.replace(/^/gm, '  '));
    tried.push([source, trial]);
  }
  // One that runs is better than none, although some models cannot be used: the fewer the better.
  const [nearest] = tried
    .filter(([source, { error, isEmpty }]) => !error && !isEmpty && source !== EXISTING)
    .sort(([, one], [, other]) => one.lacking!.length - other.lacking!.length);
  if (nearest) return take(...nearest);
  config.change({ schema: sources[0].steps });
  return { error: noSourceWorks(config.root, tried[0][1].error) };
}

/** Seeds are often for development alone, and their rows would change what old tests count. */
export async function chooseSeed(
  suite: Suite,
  config: OwnConfig,
  { seed, words, argument }: SeedSource,
): Promise<Trial | undefined> {
  if (testCalls(config.root).some((call) => call.words.includes(argument))) {
    config.change({ seed });
    const trial = await attempt(suite, config);
    if (!trial.error) {
      console.log(`The rows will come from ${words}, as the test script's do.`);
      return trial;
    }
    console.log(shortfall(trial));
    config.change({ seed: undefined });
  }
  console.log(
    `Found ${words}. If the tests need their rows, set \`seed: ${config.textOf(seed)}\` in factory-jest.config.`,
  );
  return undefined;
}
