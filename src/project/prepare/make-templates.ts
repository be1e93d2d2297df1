// A template is made in two stages, its schema and then its rows. Each has inputs of its own, and
// is made again only when those change.
import fs from 'node:fs';
import path from 'node:path';
import { buildTemplates } from '../build/build-templates';
import { hasFixtures, makeFixtures, useFixtures } from '../../setup/fixtures';
import type { Plan } from '../session';
import { readSourceFacts } from '../../orm/model-source';
import { filesNamedBy } from '../survey';
import { mayReachDatabase } from './global-setup';
import { unionOf, type Inputs } from './inputs';
import type { LoadedProject } from './loaded-project';
import type { Outcome, Stage } from './messages';
import { runCommand } from './run-command';
import { inputsSoFar, type Workshop } from './workshop';

export type Made = Pick<Plan, 'templates' | 'fixtures'> &
  Pick<Outcome, 'secrets' | 'globalSetup' | 'schema' | 'rows' | 'isSeeded' | 'madeAt'>;

function withoutFiles(inputs: Inputs, files: string[]): Inputs {
  return { ...inputs, paths: inputs.paths.filter((file) => !files.includes(file)) };
}

/** The factory files that cannot shape the tables: they define no model, and no step could call them. */
function filesOfFactoriesAlone({ config, survey }: LoadedProject): string[] {
  if ([config.schema].flat().some((step) => typeof step === 'function')) return [];
  return survey.factoryFiles.filter((file) => {
    const { isUnreadable, definesModels, extendsModels, makesInstance } = readSourceFacts(file);
    return !(isUnreadable || definesModels || extendsModels || makesInstance);
  });
}

function previousOutcome({ request: { previous }, tracker }: Workshop): Outcome | undefined {
  if (!previous) return undefined;
  return JSON.parse(tracker.mute(() => fs.readFileSync(previous.file, 'utf8'))).outcome as Outcome;
}

/** A new file changes nothing that the last preparation read, and shows only now that it has loaded. */
function knowsAll(stage: Stage, { paths }: Inputs): boolean {
  const known = new Set(stage.inputs.paths);
  return paths.every((file) => known.has(file));
}

export async function makeTemplates(workshop: Workshop, project: LoadedProject): Promise<Made> {
  const { request, tracker, loader } = workshop;
  const { schema, seed } = project.config;
  const globalSetup = schema ? undefined : request.globalSetups?.find(mayReachDatabase);
  const isSeeded = seed !== undefined || hasFixtures();
  const notForSchema = filesOfFactoriesAlone(project);
  const notForRows = isSeeded ? [] : notForSchema;

  const loaded = inputsSoFar(workshop);
  const last = previousOutcome(workshop);
  const previous =
    last && knowsAll(last.schema, withoutFiles(loaded, notForSchema)) ? last : undefined;
  const hasCurrentRows =
    previous &&
    request.previous?.hasCurrentRows &&
    knowsAll(previous.rows, withoutFiles(loaded, notForRows));

  let programs = tracker.programsStarted;
  const endStage = (leftOut: string[]): Stage => ({
    inputs: withoutFiles(inputsSoFar(workshop), leftOut),
    startsPrograms: tracker.programsStarted > programs,
  });
  const made: { schema?: Stage; rows?: Stage; fixtures?: Plan['fixtures'] } = {};
  workshop.progress('building the template database');
  const { record, secrets } = await buildTemplates({
    schema,
    seed,
    hasFixtures: hasFixtures(),
    globalSetup: globalSetup && path.relative(project.root, globalSetup),
    previous: previous?.plan.templates,
    renewsRows: !hasCurrentRows,
    load: (file) => tracker.ignoringPrograms(async () => loader.load(file)),
    findSqlFiles: (globs) =>
      filesNamedBy(project.root, globs, 'sql').filter(
        (file) => !/(^|[\\/._-])down\.sql$/i.test(file),
      ),
    runCommand(command, location) {
      workshop.progress(command.command);
      const run = (): Promise<string> => runCommand(command, project.root, location);
      return command.watch ? tracker.ignoringPrograms(run) : run();
    },
    onProgress: (done, total, label) => workshop.progress(`${done}/${total} ${label}`),
    onStart: () => void (programs = tracker.programsStarted),
    onSchemaMade: () => void (made.schema = endStage(notForSchema)),
    async populate() {
      made.fixtures = await makeFixtures();
      made.rows = endStage(notForRows);
    },
  });

  /** A stage that was not made again keeps its inputs, and gains what loading has read this time. */
  const kept = (stage: Stage | undefined, leftOut: string[]): Stage => {
    const inputs = withoutFiles(loaded, leftOut);
    return stage ? { ...stage, inputs: unionOf(stage.inputs, inputs) } : { inputs };
  };
  const reused = made.rows ? undefined : previous;
  if (reused) useFixtures(reused.plan.fixtures);
  const schemaStage = made.schema ?? kept(previous?.schema, notForSchema);
  const rowsStage = made.rows ?? kept(previous?.rows, notForRows);
  return {
    templates: record,
    secrets,
    fixtures: made.fixtures ?? reused?.plan.fixtures ?? (await makeFixtures()),
    schema: schemaStage,
    rows: { ...rowsStage, inputs: unionOf(schemaStage.inputs, rowsStage.inputs) },
    isSeeded,
    globalSetup,
    madeAt: reused?.madeAt,
  };
}
