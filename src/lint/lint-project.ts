import type { LintSettings } from '../config/config';
import { seedInUse } from '../debug/faker';
import { isSequelizeModel } from '../sequelize/orm';
import { sequelizeInstances } from '../sequelize/instances';
import { modelsOf, type AnyModel } from '../sequelize/internals';
import { strategyNamed } from '../strategy/named';
import { drift } from './advice/drift';
import { queriesWhileLoading } from './advice/loading-queries';
import { needlessAttributes } from './advice/needless-attributes';
import { countRows, tooManyRecords, totalOf } from './advice/record-count';
import { Tables } from './advice/tables';
import { UniqueValues } from './advice/unique-values';
import { casesOf, type Case } from './cases';
import { failureOf } from './failure';
import type { Failure, LintReport } from './report';
import { LintTimeoutError } from './time-limit';
import { make, Trials } from './trials';

export interface LintContext {
  /** The statements that were sent while the factory files loaded. */
  queriesWhileLoading?: readonly string[];
  /** Adds the advice that costs a create for each attribute, and that on drift. */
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
    typeof model?.prototype.save === 'function' &&
    !isSequelizeModel(model);
  const { counts, stop } = countRows();
  await trials.run(tried.label, () => make(unsaved ? 'build' : strategy, tried)).finally(stop);
  return counts;
}

/** A trait that fails just as its factory does is mentioned there. */
function addFailure(failures: Failure[], failure: Failure): void {
  const bare = failures.find(({ label }) => label === failure.factory);
  if (failure.trait && bare?.message === failure.message)
    (bare.sharedBy ??= []).push(failure.trait);
  else failures.push(failure);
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

/** Tries the written factories and traits, each in a rollback of its own. */
export async function lintProject(
  settings: LintSettings,
  context: LintContext = {},
): Promise<LintReport> {
  const { strategy = 'create', maxRecords = 10 } = settings;
  const cases = casesOf(settings);
  const saves = strategyNamed(strategy).associations === 'saved' || strategy === 'create';
  const advises = settings.advice !== 'off';
  const trials = new Trials(context.timeLimit ?? 10_000);
  const tables = saves ? new Tables(trials) : undefined;
  const uniqueValues = new UniqueValues(trials, tables);
  const report: LintReport = { strategy, checked: [], failures: [], advice: [] };
  const { checked, failures, advice } = report;
  const [hanging, bulky] = [new Set<unknown>(), new Set<unknown>()];

  for (const [done, tried] of cases.entries()) {
    if (trials.stuck) break;
    // The traits of a factory that hangs would each take as long to say the same.
    if (hanging.has(tried.factory)) continue;
    context.onProgress?.(done, cases.length, tried.label);
    checked.push(tried.label);
    let counts: Map<string, number>;
    try {
      counts = await attempt(tried, strategy, trials);
    } catch (error) {
      if (error instanceof LintTimeoutError && tried.traits.length === 0)
        hanging.add(tried.factory);
      addFailure(failures, failureOf(error, tried));
      continue;
    }
    if (!advises) continue;
    if (totalOf(counts) > maxRecords && !bulky.has(tried.factory)) {
      advice.push(tooManyRecords(tried, counts, maxRecords));
      if (tried.traits.length === 0) bulky.add(tried.factory);
    }
    advice.push(...(await uniqueValues.advise(tried)));
    if (context.thorough && strategy === 'create')
      advice.push(...(await needlessAttributes(tried, trials)));
  }

  if (failures.length > 0 && seedInUse()) report.seed = seedInUse();
  if (!advises) return report;
  advice.push(...queriesWhileLoading(context.queriesWhileLoading ?? []));
  for (const model of modelsToCompare(settings, cases)) {
    advice.push(...((await tables?.missingColumns(model)) ?? []));
    if (context.thorough) advice.push(...drift(model));
  }
  return report;
}
