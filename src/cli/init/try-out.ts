import { FactoryError } from '../../support/factory-error';
import type { Findings } from '../jobs/first-factory';
import { shown } from '../new-file';
import { runJob } from '../runners/find-suites';
import type { Suite } from '../runners/suite';
import { findMigrations, findSyncCall } from './discover';
import { chooseModels, noModels } from './find-models';
import { findGlobalSync } from './global-sync';
import type { OwnConfig } from './own-config';

interface Trial extends Findings {
  /** Why the project could not be loaded, or its tables not be made. */
  error?: FactoryError;
}

async function attempt(suite: Suite): Promise<Trial> {
  try {
    return await runJob<Findings>(suite, 'first-factory', { needsDatabase: true });
  } catch (error) {
    if (error instanceof FactoryError) return { error };
    throw error;
  }
}

/** How the migrations fall short of the models, if they do. */
function shortfall({ error, lacking = [] }: Trial): string | undefined {
  const [failed] = /The migration .* failed: .*/.exec(error?.message ?? '') ?? [];
  if (failed) return failed;
  if (lacking.length === 0) return undefined;
  const more = lacking.length > 5 ? ` and ${lacking.length - 5} more` : '';
  return `The migrations leave out tables or columns of ${lacking.slice(0, 5).join(', ')}${more}.`;
}

/** Tries the migrations alone, then after `sync()`, and then `sync()` alone. */
async function chooseSchema(suite: Suite, config: OwnConfig, models: string[]): Promise<Trial> {
  const migrations = findMigrations(config.root, models);
  if (migrations) console.log(`Found migrations in ${shown(migrations)}.`);
  const globalSync = migrations && findGlobalSync(config.root, suite);
  if (globalSync) {
    console.log(
      `The tables will come from sync(), because the tests' do now: ${shown(globalSync)}.\n` +
        'To test on those of the migrations, which may be stricter, set `schema: { migrations }`.',
    );
    return attempt(suite);
  }
  config.change({ migrations });
  const alone = await attempt(suite);
  const reason = migrations && shortfall(alone);
  if (!reason) return alone;
  const syncCall = findSyncCall(config.root);
  if (syncCall || !alone.error) console.log(reason);
  if (!syncCall) return alone;

  config.change({ sync: true });
  const afterSync = await attempt(suite);
  if (!afterSync.error && !shortfall(afterSync)) {
    console.log(
      `The tables will come from sync(), as in ${shown(syncCall)}, and then the migrations.`,
    );
    return afterSync;
  }
  console.log(`After sync() they do no better. ${shortfall(afterSync) ?? ''}`.trimEnd());
  console.log(`The tables will come from sync() instead, as in ${shown(syncCall)}.`);
  config.change({ migrations: undefined, sync: undefined });
  return attempt(suite);
}

/**
 * Loads the project, and settles the config that `init` is writing by what that shows. Resolves to
 * the name of a factory that can be created.
 */
export async function tryOut(suite: Suite, config?: OwnConfig): Promise<string> {
  let trial: Trial;
  try {
    trial = await (config
      ? chooseSchema(suite, config, await chooseModels(suite, config))
      : attempt(suite));
    if (trial.error) throw trial.error;
  } catch (error) {
    // A config that was never seen to work would keep the next run from finding a better one.
    config?.remove();
    throw error;
  }
  config?.announce();
  if (trial.name) return trial.name;
  if (!trial.failure) throw noModels();
  throw new FactoryError(
    `No model can be created yet, so there is no first test.\n\n${trial.failure}`,
  );
}
