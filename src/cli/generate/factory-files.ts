import fs from 'node:fs';
import path from 'node:path';
import type { LintSettings } from '../../config/config';
import { descriptionOf, findDescription, type ModelDescription } from '../../derive/description';
import { listFactories, type Model } from '../../factory';
import { adapterOf, findModel, modelNames, whyNoModels } from '../../factory/definition/find-model';
import { namesRow, UnknownModelError } from '../../factory/errors/errors';
import { requirementsOf } from '../../derive/requirements';
import { toolingOf } from '../../orm/orms';
import { didYouMean } from '../../support/suggest';
import { indexExports, type LoadedModule } from '../../typing/render/export-index';
import { readDeclaredForms } from './declared-types';
import { draftOf } from './draft';
import { factoryText } from './factory-text';
import { modelImport, type Style } from './model-import';
import { factoryNameFor, fileStem, unused } from './names';
import type { Place } from './places';
import { tryOut } from './try-out';

export interface GenerateRequest extends Style {
  root: string;
  /** The names of the models that were asked for. None means all. */
  models: readonly string[];
  modules: readonly LoadedModule[];
  place: Place;
  lint: LintSettings | false;
}

export interface FactoryFile {
  path: string;
  text: string;
  /** Why it is written as a comment. */
  obstacle?: string;
}

/** The tables in which tools note the migrations that have run. */
const MIGRATIONS_LOG = /^((pg|\w*_)?migrations?(_lock)?)$/;

function modelNamed(name: string): ModelDescription {
  const model = findModel(name, '');
  if (model) return descriptionOf(model);
  const known = modelNames();
  const hint = didYouMean(name, known) || whyNoModels();
  throw new UnknownModelError(`There is no model "${name}".${hint}${namesRow('models', known)}`);
}

/**
 * The ORMs' models, or where there are none the tables. It leaves out the migrations' own log, and
 * the join tables with nothing of their own to fill, whose rows `many` makes.
 */
function usualModels(all: ModelDescription[]): ModelDescription[] {
  if (all.length === 0) throw new UnknownModelError(whyNoModels().trim());
  const ofOrms = all.filter(({ isPlainTable }) => !isPlainTable);
  const models = ofOrms.length > 0 ? ofOrms : all;
  const joins = models.flatMap(({ model }) =>
    [...adapterOf(model).associations.values()].map(({ through }) => through?.model),
  );
  const isLog = ({ model, tableName, isPlainTable }: ModelDescription): unknown =>
    isPlainTable ? MIGRATIONS_LOG.test(tableName) : toolingOf(model).sourceOf?.(model).isLog;
  return models.filter(
    (each) =>
      !isLog(each) && (!joins.includes(each.model) || requirementsOf(each).columns.length > 0),
  );
}

function parentsFirst(models: ModelDescription[]): ModelDescription[] {
  const [seen, ordered] = [new Set<ModelDescription>(), [] as ModelDescription[]];
  const visit = (model: ModelDescription): void => {
    if (seen.has(model)) return;
    seen.add(model);
    for (const { target } of requirementsOf(model).parents) visit(descriptionOf(target));
    ordered.push(model);
  };
  models.forEach(visit);
  return ordered.filter((model) => models.includes(model));
}

/** A factory file for each of the models that has no written factory, tried on the database. */
export async function factoryFiles(request: GenerateRequest): Promise<FactoryFile[]> {
  const factories = listFactories();
  const hasFactory = ({ model }: ModelDescription): boolean =>
    factories.some((factory) => findDescription(factory.model)?.model === model);
  // Of two models with one name, only one can be meant.
  const all = [...new Set(modelNames().map(modelNamed))];
  const models = request.models.length > 0 ? request.models.map(modelNamed) : usualModels(all);
  const rivals = (isPlainTable?: boolean): Model[] =>
    all.filter((each) => isPlainTable || !each.isPlainTable).map(({ model }) => model);
  const exported = indexExports(request.modules);
  const names = new Set(factories.flatMap(({ name, aliases }) => [name, ...aliases]));
  const formsOf = request.language === 'ts' ? readDeclaredForms(request.root) : undefined;
  const stems = new Set<string>();
  const { directory, suffix } = request.place;
  const sources = parentsFirst(models.filter((model) => !hasFactory(model))).map((model) => {
    const source = toolingOf(model.model).sourceOf?.(model.model) ?? {};
    const name = unused(
      factoryNameFor(model.model, rivals(model.isPlainTable), source.singular),
      names,
    );
    const file = path.join(
      directory,
      `${unused(fileStem(name), stems)}${suffix}.${request.language}`,
    );
    const imported = modelImport(
      file,
      model.name,
      source.exported && exported.get(source.exported),
      request,
    );
    const draft = draftOf(model, source.isTypedByHand ? formsOf : undefined);
    return { file, model, name, imported, call: source.call, draft, obstacle: undefined };
  });
  // A file that is there is kept, so the others have to work without the factory that it would hold.
  await tryOut(
    sources.filter(({ file }) => !fs.existsSync(file)),
    request.lint,
  );
  return sources
    .map((source) => ({
      path: source.file,
      text: factoryText(source, request),
      obstacle: source.obstacle,
    }))
    .sort((one, other) => one.path.localeCompare(other.path));
}
