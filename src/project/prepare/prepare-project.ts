// With no factory file, nothing else tells the factories of the ORMs.
import '../../api/bind';
import { onStatement } from '../../database/statements';
import { leaveFakerAlone } from '../../debug/faker';
import { configureFactories, hasMockedModels } from '../../factory';
import { lintProject } from '../../lint/lint-project';
import { configureTables } from '../../orm/settings';
import { enterScope, leaveScope } from '../../scope/stack';
import { noteModelsLoaded } from '../connections';
import { loadProject } from '../load-project';
import { surveyProject } from '../survey';
import { declarationsFor } from './declarations-file';
import { unionOf } from './inputs';
import { withinLoadLimit } from './load-limit';
import type { LoadedProject } from './loaded-project';
import { makeTemplates } from './make-templates';
import type { JobResult, Outcome } from './messages';
import { readConfig } from './read-config';
import { inputsSoFar, type Workshop } from './workshop';

async function load(workshop: Workshop): Promise<LoadedProject> {
  const { request, loader, tracker, loadedFiles } = workshop;
  const { root } = request.site;
  workshop.progress('loading models and factories');
  const config = await readConfig(root, loader);
  configureFactories({ derive: config.derive ?? false, sequences: config.sequences ?? 'rewind' });
  configureTables(config.tables);
  if (config.faker === false) leaveFakerAlone();
  const survey = tracker.mute(() => surveyProject(root, config.factories));

  // With no throwaway database to send it to, a write at import time has to be rolled back.
  const scope =
    config.database === 'configured' ? enterScope('file', 'loading the project') : undefined;

  // What the models send as they load is the application's business; lint asks about factories.
  const queriesWhileLoading: string[] = [];
  let inFactoryFile = false;
  const stopListening = onStatement(({ sql }) => {
    if (inFactoryFile) queriesWhileLoading.push(sql);
  });
  const modules = await loadProject(root, config, survey, {
    ...loader,
    loadedFiles,
    load: (file) => {
      inFactoryFile = survey.factoryFiles.includes(file);
      return loader.load(file);
    },
  });
  stopListening();
  if (scope) await leaveScope(scope);

  const files = modules.map(({ file }) => file);
  for (const file of loadedFiles()
    .filter((file) => !files.includes(file) && !file.endsWith('.json'))
    .sort()) {
    modules.push({ file, exports: (await workshop.exportsOf(file)) ?? {} });
  }
  await noteModelsLoaded();
  return { root, config, survey, files, modules, queriesWhileLoading };
}

async function lint(workshop: Workshop, project: LoadedProject): Promise<Outcome['lint']> {
  const asked = workshop.request.lint;
  // Where a setup file mocks the models, no test can save a record, and none needs to.
  const isOff = project.config.lint === false || hasMockedModels();
  if (asked === false || (!asked && isOff)) return undefined;
  const { thorough = false, ...overrides } = asked ?? {};
  const settings = { ...(project.config.lint || {}), ...overrides };
  const report = await lintProject(settings, {
    queriesWhileLoading: project.queriesWhileLoading,
    thorough,
    onProgress: (done, total, label) => workshop.progress(`lint ${done}/${total} ${label}`),
  });
  return { report, settings };
}

async function outcomeOf(workshop: Workshop, project: LoadedProject): Promise<Outcome> {
  const { config, survey, files } = project;
  const { templates, fixtures, ...made } = await makeTemplates(workshop, project);
  const declarations = declarationsFor(project);
  return {
    plan: {
      templates,
      fixtures,
      hasSchemaSetting: config.schema !== undefined,
      site: workshop.request.site,
      database: config.database ?? 'scratch',
      isolation: config.isolation,
      undo: config.undo,
      databaseIds: config.databaseIds,
      derive: config.derive ?? false,
      tables: config.tables,
      sequences: config.sequences ?? 'rewind',
      fastLoading: config.fastLoading ?? true,
      faker: config.faker,
      explainFailures: config.explainFailures,
      modelsFunctionFile: typeof config.models === 'function' ? survey.configFile : undefined,
      files,
      typesFile: declarations?.file,
    },
    survey,
    globs: config.factories,
    types: declarations?.text,
    lint: await lint(workshop, project),
    inputs: unionOf(made.rows.inputs, inputsSoFar(workshop)),
    ...made,
  };
}

/** The work of the preparing process, inside the runner's own runtime. */
export async function prepareProject(workshop: Workshop): Promise<Outcome | JobResult> {
  const project = await withinLoadLimit(load(workshop));
  const { job } = workshop.request;
  if (!job) return outcomeOf(workshop, project);
  const outcome = job.needsDatabase ? await outcomeOf(workshop, project) : undefined;
  return { outcome, value: await require(job.file).job(project, job.argument) };
}
