import path from 'node:path';
import type { Config } from '../config/config';
import { validateConfig } from '../config/validate';
import { configureFactories, offsetSequences, setAutoload } from '../factory';
import { useFixtures } from '../setup/fixtures';
import { FactoryError } from '../support/factory-error';
import { realmState } from '../support/realm-state';
import { currentSession, loadsOnDemand, type Loader, type Plan } from './session';

const progress = realmState<{ stage: 'idle' | 'armed' | 'loaded' }>('autoload', () => ({
  stage: 'idle',
}));

export async function loadConfig(file: string | undefined, loader: Loader): Promise<Config> {
  return file ? validateConfig(await loader.load(file), path.basename(file)) : {};
}

function loadOnDemand(plan: Plan, loader: Loader): void {
  if (!loadsOnDemand(plan, loader)) {
    throw new FactoryError(
      'The factories are not loaded yet: in this file they load asynchronously, after its mocks ' +
        'and imports. Move this call into a test or a hook, or use `given`.',
    );
  }
  progress.stage = 'loaded';
  for (const file of plan.files) loader.load(file);
}

/** Connects the registry to the running suite, if there is one. No file is loaded yet. */
export function armAutoload(): void {
  const session = currentSession();
  if (!session?.plan || progress.stage !== 'idle') return;
  const { plan, loader, workerId } = session;
  progress.stage = 'armed';
  configureFactories({ derive: plan.derive, sequences: plan.sequences });
  useFixtures(plan.fixtures);
  if (plan.database === 'configured') offsetSequences(workerId - 1);
  setAutoload(() => loadOnDemand(plan, loader));
}

/**
 * Loads the models and factories now. A failure waits for the first use of a factory: a file that
 * mocks the models away, and needs no factory, still passes.
 */
export async function loadAhead(): Promise<void> {
  const session = currentSession();
  armAutoload();
  if (!session?.plan || progress.stage !== 'armed') return;
  const { plan, loader } = session;
  progress.stage = 'loaded';
  setAutoload(() => {});
  try {
    const { models } = await loadConfig(plan.modelsFunctionFile, loader);
    if (typeof models === 'function') await models();
    for (const file of plan.files) await loader.load(file);
  } catch (error) {
    setAutoload(() => {
      throw error;
    });
  }
}
