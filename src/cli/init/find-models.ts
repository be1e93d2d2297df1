import fs from 'node:fs';
import path from 'node:path';
import type { ModelSearch, ModelsSetting, ProjectSources } from '../../orm/adoption';
import { findProjectRoot, isInside } from '../../project/root';
import { FactoryError } from '../../support/factory-error';
import { adoptionsOf, projectSources, type Candidate } from '../adoptions';
import type { Style } from '../generate/model-import';
import type { LoadedModels } from '../jobs/find-models';
import type { StyledPackage } from '../language';
import { shown } from '../new-file';
import { runJob } from '../runners/find-suites';
import type { Invocation } from '../runners/runner';
import type { Suite } from '../runners/suite';
import { chooseDatabase } from './choose-database';
import { OwnConfig, type Settings } from './own-config';

interface Attempt extends LoadedModels {
  setting: ModelsSetting;
}

/** A back end with a runner's config and models of its own is a project, even with no package.json. */
export function rootFor({ launcher: { rootDir } }: Suite, configFile: string | undefined): string {
  const root = findProjectRoot(rootDir);
  if (rootDir === root || !configFile || path.dirname(configFile) !== rootDir) return root;
  const project = projectSources(root);
  const definers = adoptionsOf(project).flatMap(
    (orm) => orm.searchModels?.(project).definers ?? [],
  );
  return definers.length > 0 && definers.every((file) => isInside(rootDir, file)) ? rootDir : root;
}

export function newOwnConfig(root: string, facts: StyledPackage, runner: string): OwnConfig {
  const marksRoot = findProjectRoot(root) !== root;
  // `nest build` compiles each TypeScript file, and one in the root would move dist/main.js.
  const buildsAll = ['nest-cli.json', 'tsconfig.build.json'].some((name) =>
    fs.existsSync(path.join(root, name)),
  );
  const own = { style: facts, extension: facts.language };
  const esm = facts.esm || runner === 'vitest';
  const style: Style = {
    language: 'js',
    moduleSystem: esm ? 'esm' : 'cjs',
    extensionInImports: esm,
  };
  const plain = facts.language === 'js' ? own : { style, extension: esm ? 'mjs' : 'cjs' };
  return new OwnConfig(root, { usual: buildsAll ? plain : own, plain }, marksRoot);
}

async function attempt(
  suite: Suite,
  config: OwnConfig,
  title: string,
  setting: ModelsSetting,
): Promise<Attempt> {
  config.change({ models: setting });
  const loaded = await runJob<LoadedModels>(suite, 'find-models', { argument: title });
  const wasCalled = setting && !('paths' in setting);
  if (!loaded.setUp || wasCalled) return { ...loaded, setting };
  return attempt(suite, config, title, { ...loaded.setUp, is: 'function' });
}

/** What a folder's own index leaves out is left out on purpose. */
function leftOut({ definers }: ModelSearch, { files }: LoadedModels): string[] {
  const indexed = files
    .filter((file) => /[\\/]models[\\/]index\.\w+$/.test(file))
    .map((file) => path.dirname(file));
  return definers.filter(
    (file) => !files.includes(file) && !indexed.some((folder) => isInside(folder, file)),
  );
}

function announce(search: ModelSearch, best: Attempt): void {
  const { count, setting } = best;
  const what = `Found ${count} ${count === 1 ? 'model' : 'models'}`;
  if (!setting) console.log(`${what}.`);
  else if ('paths' in setting) console.log(`${what} in ${setting.paths.map(shown).join(', ')}.`);
  else console.log(`${what} by way of ${setting.name ?? 'the export'} of ${shown(setting.file)}.`);
  const others = leftOut(search, best).map(shown);
  if (others.length === 0) return;
  const more = others.length > 3 ? ` and ${others.length - 3} more` : '';
  console.log(
    `Not loaded with them: ${others.slice(0, 3).join(', ')}${more}. If those are in use, add them to "models".`,
  );
}

/** Loads the project with each likely `models`, and keeps the one that gives the most. Gives their files. */
async function trySettings(
  suite: Suite,
  config: OwnConfig,
  title: string,
  search: ModelSearch,
): Promise<string[]> {
  let best: Attempt | undefined;
  let first: { error: FactoryError; setting: ModelsSetting } | undefined;
  for (const setting of search.settings) {
    try {
      const result = await attempt(suite, config, title, setting);
      if (result.count > (best?.count ?? 0)) best = result;
    } catch (error) {
      if (!(error instanceof FactoryError)) throw error;
      first ??= { error, setting };
    }
    if (best && (leftOut(search, best).length === 0 || (best.setting && 'is' in best.setting)))
      break;
  }
  // The config that is shown with an error is the one that met it.
  config.change({ models: (best ?? first)?.setting });
  if (!best) throw first?.error ?? noModels(search.advice);
  announce(search, best);
  return search.definers.filter((file) => best.files.includes(file));
}

/** Takes the first of the project's ORMs that has models, or else the tables of its database. */
export async function chooseOrm(
  { invocation, suite, config }: { invocation: Invocation; suite: Suite; config: OwnConfig },
  project: ProjectSources,
): Promise<{ orm: Candidate; models: string[] }> {
  let first: { error: FactoryError; settings: Settings } | undefined;
  for (const orm of adoptionsOf(project)) {
    const { title, clients, searchModels } = orm;
    try {
      if (searchModels)
        return { orm, models: await trySettings(suite, config, title, searchModels(project)) };
      await chooseDatabase({ invocation, suite, config, project, clients: clients! });
      return { orm, models: [] };
    } catch (error) {
      if (!(error instanceof FactoryError)) throw error;
      // That an ORM has no models says less than what went wrong with the next.
      if (!first || first.error.message === noModels().message)
        first = { error, settings: { ...config.settings } };
      config.change({ models: undefined, databaseUrl: undefined });
    }
  }
  config.change(first!.settings);
  throw first!.error;
}

export function noModels(advice = ''): FactoryError {
  return new FactoryError(
    'No model was found, so there is no first test yet. In factory-jest.config.js, set "models" to the\n' +
      'module that defines them or to a function that sets the ORM up. With no ORM, set "databaseUrl".' +
      (advice && `\n${advice}`),
  );
}
