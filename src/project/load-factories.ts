import { clearDefinitions, configureFactories } from '../factory';
import { orms } from '../orm/orms';
import { configureTables } from '../orm/settings';
import { clearFixtures } from '../setup/fixtures';
import { FactoryError } from '../support/factory-error';
import { loadAhead, loadConfig } from './autoload';
import { currentSession } from './session';

type Globs = string | readonly string[];

const loaded: (Globs | undefined)[] = [];
let generation = 0;
let modelsAreSetUp = false;

/** By their paths, which keeps them out of what every test file loads. */
function discovery(): typeof import('./load-project') &
  typeof import('./root') &
  typeof import('./script-loader') &
  typeof import('./survey') {
  return {
    ...require(require.resolve('./load-project')),
    ...require(require.resolve('./root')),
    ...require(require.resolve('./script-loader')),
    ...require(require.resolve('./survey')),
  };
}

async function loadInScript(globs: Globs | undefined): Promise<void> {
  const { findConfigFile, findProjectRoot, loadProject, scriptLoader, surveyProject } = discovery();
  const root = findProjectRoot(process.cwd());
  const config = { ...(await loadConfig(findConfigFile(root), scriptLoader(root, [], 0))) };
  config.factories = globs ?? config.factories;
  if (modelsAreSetUp && typeof config.models === 'function') config.models = () => {};
  configureFactories({ derive: config.derive ?? false, sequences: config.sequences ?? 'rewind' });
  configureTables(config.tables);
  for (const orm of orms()) await orm.configure?.(config, root);
  const survey = surveyProject(root, config.factories);
  await loadProject(root, config, survey, scriptLoader(root, survey.factoryFiles, generation));
  modelsAreSetUp = true;
}

/**
 * Finds and loads the models and the factory files, for a script or another runner. Nothing is
 * redirected or rolled back there: `create` writes to the database that the models connect to.
 *
 * @param globs Relative to the project's root. By default, those of the config.
 * @example
 * await loadFactories();
 * await createList('post', 20);
 */
export async function loadFactories(globs?: string | readonly string[]): Promise<void> {
  const session = currentSession();
  if (!session) {
    loaded.push(globs);
    return loadInScript(globs);
  }
  await loadAhead();
  if (globs === undefined) return;
  for (const file of discovery().findFactoryFiles(session.site.root, globs))
    await session.loader.load(file);
}

/**
 * Forgets every definition, and evaluates again the files that `loadFactories` loaded.
 *
 * @example
 * await reloadFactories(); // in a console, after an edit
 */
export async function reloadFactories(): Promise<void> {
  if (currentSession()) {
    throw new FactoryError(
      'reloadFactories() is for use without a runner. Each test file loads the factories afresh.',
    );
  }
  clearDefinitions();
  clearFixtures();
  generation++;
  for (const globs of loaded.length > 0 ? loaded : [undefined]) await loadInScript(globs);
}
