import type { LintSettings } from '../config/config';
import { seedInUse } from '../debug/faker';
import { isSequelizeModel } from '../orm/sequelize/orm';
import { sequelizeInstances } from '../orm/sequelize/instances';
import { modelsOf, type AnyModel } from '../orm/sequelize/internals';
import { strategyNamed } from '../strategy/named';
import { drift } from './advice/drift';
import { queriesWhileLoading } from './advice/loading-queries';
import { countRows, tooManyRecords, type Counted } from './advice/record-count';
import { Tables } from './advice/tables';
import { UniqueValues } from './advice/unique-values';
import { casesOf, type Case } from './cases';
import { onceForEachCause, type Attempt } from './causes';
import { causeOf, failureOf } from './failure';
import type { Advice, Failure, LintReport } from './report';
import { ServiceRefusedError } from './services';
import { LintTimeoutError, make, Trials } from './trials';

export interface LintContext {
  /** The statements that were sent while the factory files loaded. */
  queriesWhileLoading?: readonly string[];
  /** Adds the advice on drift. */
  thorough?: boolean;
  /** Called before each factory or trait is tried. */
  onProgress?(done: number, total: number, label: string): void;
  /** For one factory or trait, in milliseconds. */
  timeLimit?: number;
}

/** Makes the case's record, and resolves to the rows that this inserted. */
async function attempt(
  tried: Case,
  strategy: string,
  trials: Trials,
): Promise<Map<string, number>> {
  const { model } = tried.factory;
  // The `save` of another class may write to something that no rollback reaches.
  const unsaved =
    strategy === 'create' &&
    typeof Object(model).prototype?.save === 'function' &&
    !isSequelizeModel(model);
  const { counts, stop } = countRows();
  await trials.run(tried.label, () => make(unsaved ? 'build' : strategy, tried)).finally(stop);
  return counts;
}

function modelsToCompare({ only, except = [] }: LintSettings, cases: Case[]): AnyModel[] {
  const chosen = cases
    .map(({ factory }) => factory.model)
    .filter((model) => isSequelizeModel(model)) as AnyModel[];
  if (only) return [...new Set(chosen)];
  const excepted = casesOf({ only: except }).map(({ factory }) => factory.model);
  return sequelizeInstances()
    .flatMap(modelsOf)
    .filter((model) => chosen.includes(model) || !excepted.includes(model));
}

/** What became of one case: the rows that it inserted, or what it threw. */
type Outcome = Counted | { tried: Case; error: unknown };

async function tryEach(
  cases: Case[],
  strategy: string,
  trials: Trials,
  { onProgress }: LintContext,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const hanging = new Set<unknown>();
  for (const [done, tried] of cases.entries()) {
    if (trials.stuck) break;
    // The traits of a factory that hangs would each take as long to say the same.
    if (hanging.has(tried.factory)) continue;
    onProgress?.(done, cases.length, tried.label);
    try {
      outcomes.push({ tried, counts: await attempt(tried, strategy, trials) });
    } catch (error) {
      if (error instanceof LintTimeoutError && tried.traits.length === 0)
        hanging.add(tried.factory);
      outcomes.push({ tried, error });
    }
  }
  return outcomes;
}

async function adviceOn(
  passed: Counted[],
  models: AnyModel[],
  trials: Trials,
  { strategy = 'create', maxRecords = 10 }: LintSettings,
  context: LintContext,
): Promise<Advice[]> {
  const saves = strategyNamed(strategy).associations === 'saved' || strategy === 'create';
  const tables = saves ? new Tables(trials) : undefined;
  const uniqueValues = new UniqueValues(trials, tables);
  const advice = tooManyRecords(passed, maxRecords);
  for (const { tried } of passed) advice.push(...(await uniqueValues.advise(tried)));
  advice.push(...queriesWhileLoading(context.queriesWhileLoading ?? []));
  for (const model of models) {
    advice.push(...((await tables?.missingColumns(model)) ?? []));
    if (context.thorough) advice.push(...drift(model));
  }
  return advice;
}

function reportOn(outcomes: Outcome[], trials: Trials): Omit<LintReport, 'strategy' | 'advice'> {
  const checked: string[] = [];
  const attempts: Attempt[] = [];
  const byService = new Map<string, Failure>();
  for (const outcome of outcomes) {
    const { tried } = outcome;
    const service = trials.serviceOf(tried.label);
    const error = service ? new ServiceRefusedError(service) : Reflect.get(outcome, 'error');
    if (error instanceof ServiceRefusedError) {
      const first = byService.get(error.message);
      if (first) (first.alsoFails ??= []).push(tried.label);
      else byService.set(error.message, { ...failureOf(error, tried), stack: undefined });
      continue;
    }
    checked.push(tried.label);
    if (!('error' in outcome)) continue;
    const failure = failureOf(error, tried);
    attempts.push({ failure, cause: causeOf(error, failure) });
  }
  return {
    checked,
    failures: onceForEachCause(attempts),
    ...(byService.size > 0 && { notTried: [...byService.values()] }),
    ...(attempts.length > 0 && seedInUse() && { seed: seedInUse() }),
  };
}

/** Tries the written factories and traits, each in a rollback of its own. */
export async function lintProject(
  settings: LintSettings,
  context: LintContext = {},
): Promise<LintReport> {
  const { name: strategy } = strategyNamed(settings.strategy ?? 'create');
  const cases = casesOf(settings);
  const trials = new Trials(context.timeLimit ?? 10_000);
  const { outcomes, advice } = await trials.series(async () => {
    const outcomes = await tryEach(cases, strategy, trials, context);
    if (settings.advice === 'off') return { outcomes, advice: [] };
    const passed = outcomes.filter((outcome) => 'counts' in outcome);
    const models = modelsToCompare(settings, cases);
    return { outcomes, advice: await adviceOn(passed, models, trials, settings, context) };
  });
  return { strategy, ...reportOn(outcomes, trials), advice };
}
