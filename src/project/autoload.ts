import path from 'node:path';
import type { Config } from '../config/config';
import { validateConfig } from '../config/validate';
import { setFakerAsideForLoading } from '../debug/faker';
import {
  clearDefinitions,
  configureFactories,
  noteMockedModels,
  offsetSequences,
  setAutoload,
} from '../factory';
import { findClients, orms } from '../orm/orms';
import { configureTables } from '../orm/settings';
import { clearFixtures, useFixtures } from '../setup/fixtures';
import { FactoryError } from '../support/factory-error';
import { noteModuleReset } from '../support/module-generation';
import { describeModuleMocks, hasModuleMocks } from '../support/module-mocks';
import { realmState } from '../support/realm-state';
import { currentSession, loadsOnDemand, type Loader, type Plan } from './session';

interface Progress {
  stage: 'idle' | 'armed' | 'loaded';
  /** The loading that a helper had to start, while it lasts. */
  late?: Promise<void>;
  /** Each tells whether a test has taken the models from a client that the `models` function made. */
  takenChecks?: (() => boolean)[];
}

const progress = realmState<Progress>('autoload', () => ({ stage: 'idle' }));

export async function loadConfig(file: string | undefined, loader: Loader): Promise<Config> {
  return file ? validateConfig(await loader.load(file), path.basename(file)) : {};
}

/** The same modules loaded when the run began, so what is different here is this file's mocks. */
function explainFailure(error: unknown): unknown {
  if (!hasModuleMocks()) return error;
  const said = (error as Error | undefined)?.message ?? String(error);
  return new FactoryError(
    `The factories cannot load beside ${describeModuleMocks()}. Remove that mock, or have it keep what they import.\n${said}`,
    { cause: error },
  );
}

function noteLoaded(exports: unknown, file: string): void {
  findClients(exports, file);
  if (hasModuleMocks()) noteMockedModels(exports);
}

function loadOnDemand(plan: Plan, loader: Loader): void {
  if (!loadsOnDemand(plan, loader)) {
    throw new FactoryError(
      'The factories are not loaded yet: in this file they load asynchronously, after its mocks ' +
        'and imports. Move this call into a test or a hook, or use `given`. If it is in one, ' +
        "first `await loadFactories()`, imported from 'factory-jest'.",
    );
  }
  progress.stage = 'loaded';
  const loaded = setFakerAsideForLoading();
  try {
    for (const file of plan.files) noteLoaded(loader.load(file), file);
  } catch (error) {
    throw explainFailure(error);
  } finally {
    loaded();
  }
}

/** For a realm that outlives its run, and whose project's modules will be evaluated again. */
export function forgetProject(): void {
  clearDefinitions();
  clearFixtures();
  noteModuleReset();
  progress.stage = 'idle';
}

/** Connects the registry to the running suite, if there is one. No file is loaded yet. */
export function armAutoload(): void {
  const session = currentSession();
  if (!session?.plan || progress.stage !== 'idle') return;
  const { plan, loader, workerId } = session;
  progress.stage = 'armed';
  configureFactories({ derive: plan.derive, sequences: plan.sequences });
  configureTables(plan.tables);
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
  const loaded = setFakerAsideForLoading();
  try {
    const { models } = await loadConfig(plan.modelsFunctionFile, loader);
    if (typeof models === 'function') {
      const { callModelsFunction } =
        require('./models-function') as typeof import('./models-function');
      const watches = orms().flatMap((orm) => orm.watchModels?.() ?? []);
      await callModelsFunction(models, session.site.root, loader);
      progress.takenChecks = watches.map((endWatch) => endWatch());
    }
    for (const file of plan.files) noteLoaded(await loader.load(file), file);
  } catch (error) {
    setAutoload(() => {
      throw explainFailure(error);
    });
  } finally {
    loaded();
  }
}

/**
 * For a realm that runs many files. A test of another file may have given the models' classes to
 * an instance of its own, and then the `models` function has to take them back.
 */
export async function loadForFile(): Promise<void> {
  if (progress.stage === 'loaded' && progress.takenChecks?.some((isTaken) => isTaken()))
    progress.stage = 'armed';
  await loadAhead();
}

/** Whether a helper that is called now would have to wait for `loadLate`. */
export function awaitsLoading(): boolean {
  const session = currentSession();
  if (progress.late) return true;
  return (
    progress.stage === 'armed' && !!session?.plan && !loadsOnDemand(session.plan, session.loader)
  );
}

export function loadLate(): Promise<void> {
  return (progress.late ??= loadAhead().finally(() => (progress.late = undefined)));
}
