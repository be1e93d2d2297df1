// What the project's files show of where its Sequelize instance and its models are.
import fs from 'node:fs';
import path from 'node:path';
import type { ModelSearch, ProjectSources } from '../../adoption';
import { isSurelyModelModule, readSourceFacts } from '../../model-source';
import { readSequelizerc } from '../sequelizerc';

const DATABASE_MODULE = /^(db|database|sequelize|connection)\./;
const NO_MODELS = /(^|[\\/])(migrations?|seed(er)?s?|scripts?|bin|examples?|docs?)[\\/]/;

const isBelow = (folder: string, file: string): boolean => file.startsWith(folder + path.sep);

function commonFolder(files: string[]): string {
  let folder = path.dirname(files[0]);
  while (!files.every((file) => isBelow(folder, file))) folder = path.dirname(folder);
  return folder;
}

/** A folder or a glob where one will do, since it also takes in the models that are yet to come. */
function shortly({ root, modules }: ProjectSources, files: string[]): string[] {
  const folder = commonFolder(files);
  const hasIndex = modules.some((file) => path.relative(folder, file).startsWith('index.'));
  if (folder !== root && !hasIndex && /^(models?|entities)$/i.test(path.basename(folder)))
    return [folder];
  const ending = /\.(model|entity)\.\w+$/.exec(files[0])?.[0];
  const [top] = path.relative(root, folder).split(path.sep);
  if (!ending || !/^[\w-]+$/.test(top)) return files;
  return [
    path.join(root, top, '**', `*${ending}`),
    ...files.filter((file) => !file.endsWith(ending)),
  ];
}

function adviceFor(project: ProjectSources, makers: string[], definers: string[]): string {
  const { root, modules, shown } = project;
  if (makers.length > 0) {
    if (definers.length === 0) return '';
    return (
      `Loading ${makers.map(shown).join(', ')} and the models' files defines none, so something has to be called:\n\n` +
      '  module.exports = {\n    models: async () => {\n      // what your tests call to make the instance and define the models\n    },\n  };'
    );
  }
  const script = modules.find(
    (file) => !NO_MODELS.test(path.relative(root, file)) && readSourceFacts(file).makesInstance,
  );
  return script
    ? `Only ${shown(script)} makes a Sequelize instance, and that is a script, which is never run here. Move the instance and the models to a module that it imports.`
    : '';
}

export function searchModels(project: ProjectSources): ModelSearch {
  const modules = project.loadable.map((file) => ({ file, ...readSourceFacts(file) }));
  const filesThat = (test: (module: (typeof modules)[number]) => boolean): string[] =>
    modules.filter(test).map(({ file }) => file);
  const definers = filesThat(isSurelyModelModule);
  const makers = filesThat(
    ({ file, makesInstance, exports }) =>
      makesInstance && (exports || DATABASE_MODULE.test(path.basename(file))),
  );
  const associations = filesThat(
    (each) => each.extendsModels && /associat|relation/i.test(path.basename(each.file)),
  );
  const indexes = filesThat(({ file }) => /[\\/]models[\\/]index\.\w+$/.test(file));

  const named = readSequelizerc(project.root)['models-path'];
  const usual = named && fs.existsSync(named) ? [named] : project.modelPlaces;
  const isUsual = (file: string): boolean =>
    usual.some((place) => [path.dirname(file), file.replace(/\.\w+$/, '')].includes(place));
  const maker = makers.length === 1 ? makers : [];
  const others = definers.filter((file) => !maker.includes(file));
  const lists = [
    ...indexes
      .filter(
        (file) => !isUsual(file) && definers.some((each) => isBelow(path.dirname(file), each)),
      )
      .map((file) => [file]),
    maker.filter((file) => !isUsual(file)),
    others.length > 0 ? [...new Set([...maker, ...shortly(project, others), ...associations])] : [],
  ];
  const distinct = new Map(
    lists.filter(({ length }) => length).map((paths) => [`${paths}`, { paths }]),
  );
  const nest = project.nestModule();
  const settings = [
    ...(nest ? [nest] : []),
    ...(usual.length > 0 || distinct.size === 0 ? [undefined] : []),
    ...distinct.values(),
  ];
  return { settings, definers, advice: adviceFor(project, makers, definers) };
}
