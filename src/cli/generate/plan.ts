import path from 'node:path';
import { listFactories } from '../../factory';
import { namesRow, UnknownModelError } from '../../factory/errors/errors';
import { factoryNameOf } from '../../factory/definition/find-factory';
import { sequelizeOrm } from '../../sequelize/orm';
import { requirementsOf } from '../../sequelize/derive/requirements';
import { associationsOf, type AnyModel } from '../../sequelize/internals';
import { baseOf } from '../../sequelize/associations';
import { didYouMean } from '../../support/suggest';
import { indexExports, type LoadedModule } from '../../typing/render/export-index';
import { factoryText } from './factory-text';
import { modelImport, type Style } from './model-import';
import { obstacleTo } from './obstacles';

export interface GenerateRequest extends Style {
  /** The names of the models that were asked for. None means all. */
  models: readonly string[];
  modules: readonly LoadedModule[];
  directory: string;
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
      (!joins.includes(model) || requirementsOf(model).columns.length > 0),
  );
}

function unused(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let n = 2; taken.has(name); n++) name = `${wanted}${n}`;
  taken.add(name);
  return name;
}

function fileStem(name: string): string {
  const words = name.replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1-$2').match(/[\p{L}\d]+/gu) ?? ['model'];
  const stem = words.join('-').toLowerCase();
  // Runners would take the first two for tests, and Windows keeps the others for devices.
  return /^(test|spec|con|prn|aux|nul)$/.test(stem) ? `${stem}-factory` : stem;
}

/** A factory file for each of the models that has no written factory. The project must be loaded. */
export function planFactoryFiles(request: GenerateRequest): { path: string; text: string }[] {
  const factories = listFactories();
  const hasFactory = (model: AnyModel): boolean =>
    factories.some((factory) => factory.model && baseOf(factory.model as AnyModel) === model);
  const models = request.models.length > 0 ? request.models.map(modelNamed) : usualModels();
  const exported = indexExports(request.modules);
  const names = new Set(factories.flatMap(({ name, aliases }) => [name, ...aliases]));
  const stems = new Set<string>();
  return [...new Set(models)]
    .filter((model) => !hasFactory(model))
    .map((model) => {
      const name = unused(factoryNameOf(model.name).replaceAll('/', '_'), names);
      const file = path.join(
        request.directory,
        `${unused(fileStem(name), stems)}.${request.language}`,
      );
      const imported = modelImport(file, model.name, exported.get(model), request);
      const obstacle = obstacleTo(model, hasFactory);
      return { path: file, text: factoryText({ model, name, imported, obstacle }, request) };
    });
}
