import type { LintSettings } from '../config/config';
import { seedInUse } from '../debug/faker';
import { findDescription, type ModelDescription } from '../derive/description';
import type { Model } from '../factory/adapter';
import { isOrmModel } from '../factory/definition/find-model';
import { orms } from '../orm/orms';
import { strategyNamed } from '../strategy/named';
import { watchSearches } from './advice/created';
import { queriesWhileLoading } from './advice/loading-queries';
import { countRows, tooManyRecords, type Counted } from './advice/record-count';
import { drift, missingColumns } from './advice/tables';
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
    !isOrmModel(model as Model);
  const { counts, stop } = countRows();
  await trials.run(tried.label, () => make(unsaved ? 'build' : strategy, tried)).finally(stop);
  return counts;
}

export function savesRecords({ strategy = 'create' }: LintSettings): boolean {
  return strategy === 'create' || strategyNamed(strategy).associations === 'saved';
}

function modelsToCompare({ only, except = [] }: LintSettings, cases: Case[]): ModelDescription[] {
  const modelsOf = (some: Case[]): Model[] => some.flatMap(({ factory }) => factory.model ?? []);
  const [chosen, excepted] = [cases, casesOf({ only: except })].map(modelsOf);
  return orms()
    .flatMap((orm) => orm.models())
    .filter((model) => chosen.includes(model) || !(only || excepted.includes(model)))
    .flatMap((model) => findDescription(model) ?? []);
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

async function adviceOnTables(
  models: ModelDescription[],
  trials: Trials,
  saves: boolean,
  { thorough }: LintContext,
): Promise<Advice[]> {
  const advice: Advice[] = [];
  for (const model of models) {
    if (saves)
      advice.push(...(await missingColumns(model, (work) => trials.tolerantly(model.name, work))));
    if (thorough) advice.push(...drift(model));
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
    const searches = watchSearches();
    const outcomes = await tryEach(cases, strategy, trials, context).finally(searches.stop);
    if (settings.advice === 'off') return { outcomes, advice: [] };
    const passed = outcomes.filter((outcome) => 'counts' in outcome);
    const saves = savesRecords(settings);
    const uniqueValues = new UniqueValues(trials, saves, searches.isOnlySought);
    const advice = tooManyRecords(passed, settings.maxRecords ?? 10);
    for (const { tried } of passed) advice.push(...(await uniqueValues.advise(tried)));
    advice.push(...queriesWhileLoading(context.queriesWhileLoading ?? []));
    advice.push(
      ...(await adviceOnTables(modelsToCompare(settings, cases), trials, saves, context)),
    );
    return { outcomes, advice };
  });
  return { strategy, ...reportOn(outcomes, trials), advice };
}
