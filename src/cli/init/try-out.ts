import { FactoryError } from '../../support/factory-error';
import type { Findings } from '../jobs/first-factory';
import { shown } from '../new-file';
import { runJob } from '../runners/find-suites';
import type { Suite } from '../runners/suite';
import { findSyncCall } from './discover';
import type { OwnConfig } from './own-config';

export interface Trial extends Findings {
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

/** Loads the project, and mends the config that `init` is writing by what that shows. */
export async function tryOut(root: string, suite: Suite, config?: OwnConfig): Promise<Trial> {
  let trial = await attempt(suite);
  if (!config) return trial;

  if (trial.setUp) {
    const { file, name = 'its export' } = trial.setUp;
    console.log(`The models are defined when ${name} of ${shown(file)} is called.`);
    config.change({ models: trial.setUp });
    trial = await attempt(suite);
  }

  const reason = config.settings.migrations && shortfall(trial);
  if (!reason) return trial;
  const syncCall = findSyncCall(root);
  if (!syncCall) {
    if (!trial.error) console.log(reason);
    return trial;
  }
  console.log(`${reason}\nThe tables will come from sync() instead, as in ${shown(syncCall)}.`);
  config.change({ migrations: undefined });
  return attempt(suite);
}
