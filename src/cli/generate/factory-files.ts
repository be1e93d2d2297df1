import fs from 'node:fs';
import path from 'node:path';
import type { LintSettings } from '../../config/config';
import { descriptionOf } from '../../derive/description';
import { listFactories } from '../../factory';
import { namesRow, UnknownModelError } from '../../factory/errors/errors';
import { baseOf } from '../../orm/sequelize/associations';
import { requirementsOf } from '../../derive/requirements';
import { associationsOf, type AnyModel } from '../../orm/sequelize/internals';
import { sequelizeOrm } from '../../orm/sequelize/orm';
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

function modelNamed(name: string): AnyModel {
  const model = sequelizeOrm.findModel(name);
  if (model) return model as AnyModel;
  const known = sequelizeOrm.modelNames();
  const hint = known.length > 0 ? didYouMean(name, known) : ` ${sequelizeOrm.whyNoModels()}`;
  throw new UnknownModelError(`There is no model "${name}".${hint}${namesRow('models', known)}`);
}

/**
 * Every model but the migrations' own log, and the join tables with nothing of their own to fill,
 * whose rows `many` makes.
 */
function usualModels(): AnyModel[] {
  const models = sequelizeOrm.modelNames().map(modelNamed);
  if (models.length === 0) throw new UnknownModelError(sequelizeOrm.whyNoModels());
  const joins = models.flatMap(associationsOf).map(({ through }) => through?.model);
  return models.filter(
    (model) =>
      model.name !== 'SequelizeMeta' &&
      (!joins.includes(model) || requirementsOf(descriptionOf(model)).columns.length > 0),
  );
}

function parentsFirst(models: AnyModel[]): AnyModel[] {
  const [seen, ordered] = [new Set<AnyModel>(), [] as AnyModel[]];
  const visit = (model: AnyModel): void => {
    if (seen.has(model)) return;
    seen.add(model);
    for (const { target } of requirementsOf(descriptionOf(model)).parents)
      visit(target as AnyModel);
    ordered.push(model);
  };
  models.forEach(visit);
  return ordered.filter((model) => models.includes(model));
}

/** A factory file for each of the models that has no written factory, tried on the database. */
export async function factoryFiles(request: GenerateRequest): Promise<FactoryFile[]> {
  const factories = listFactories();
  const hasFactory = (model: AnyModel): boolean =>
    factories.some((factory) => factory.model && baseOf(factory.model as AnyModel) === model);
  const models = request.models.length > 0 ? request.models.map(modelNamed) : usualModels();
  const all = sequelizeOrm.modelNames().map(modelNamed);
  const exported = indexExports(request.modules);
  const names = new Set(factories.flatMap(({ name, aliases }) => [name, ...aliases]));
  const formsOf = request.language === 'ts' ? readDeclaredForms(request.root) : undefined;
  const stems = new Set<string>();
  const { directory, suffix } = request.place;
  const sources = parentsFirst(models.filter((model) => !hasFactory(model))).map((model) => {
    const name = unused(factoryNameFor(model, all), names);
    const file = path.join(
      directory,
      `${unused(fileStem(name), stems)}${suffix}.${request.language}`,
    );
    const imported = modelImport(file, model.name, exported.get(model), request);
    const draft = draftOf(descriptionOf(model), formsOf);
    return { file, model, name, imported, draft, obstacle: undefined };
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
