// What the project's files show of its models and its schema. Nothing here runs any of them.
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { isInside } from '../../project/root';
import { readSequelizerc } from '../../orm/sequelize/sequelizerc';
import { isSurelyModelModule, readSourceFacts } from '../../orm/model-source';
import {
  callsIn,
  dottedName,
  isProperty,
  isTrue,
  nodesOf,
  readSource,
} from '../../support/syntax-tree';
import { usualModelPlaces } from '../../project/survey';
import { applicationSources, MODULES, projectFiles } from '../sources';

/** A value for `models`: paths and globs, a function to call, or a NestJS module. None is the default. */
export type ModelsSetting =
  { paths: string[] } | { file: string; name?: string; is: 'function' | 'nest module' } | undefined;

export interface ModelSearch {
  /** The settings that are worth a try, the likeliest first. */
  settings: ModelsSetting[];
  /** The files that define models. */
  definers: string[];
  /** A script that makes the instance, where no module does. */
  script?: string;
  /** The modules that make one. */
  makers: string[];
}

const NO_MODELS = /(^|[\\/])(migrations?|seed(er)?s?|scripts?|bin|examples?|docs?)[\\/]/;
const DATABASE_MODULE = /^(db|database|sequelize|connection)\./;

/** Whether a module makes the tables from the models, itself or through NestJS's option. */
export function syncs(file: string): boolean {
  const nodes = nodesOf(readSource(file));
  return (
    callsIn(nodes).some(({ name }) =>
      /\b(sequelize\w*|db|database|connection)\.sync$/i.test(name),
    ) || nodes.some((node) => isProperty(node, 'synchronize') && isTrue(node.value))
  );
}

function exportsNestModule(file: string, name: string): boolean {
  return nodesOf(readSource(file)).some((node) => {
    const exported = node.type === 'ExportNamedDeclaration' ? node.declaration : undefined;
    if (exported?.type !== 'ClassDeclaration' || exported.id?.name !== name) return false;
    const decorators = (exported.decorators ?? []).map(({ expression }) => expression);
    return callsIn(decorators).some((call) => call.name === 'Module');
  });
}

/** The module that main.ts starts, found by its name there, or else by the usual name. */
function nestRoot(sources: string[]): ModelsSetting {
  const start = sources
    .filter((file) => /^(main|index|server|app|lambda)\./.test(path.basename(file)))
    .flatMap((file) => callsIn(nodesOf(readSource(file))))
    .find(({ name }) => /\bNestFactory\.create\w*$/.test(name));
  const name = dottedName(start?.args[0]) || 'AppModule';
  const file = sources.find(
    (each) => /ts$/.test(each) && exportsNestModule(each, name) && !readSourceFacts(each).isScript,
  );
  return file ? { file, name, is: 'nest module' } : undefined;
}

function commonFolder(files: string[]): string {
  let folder = path.dirname(files[0]);
  while (!files.every((file) => isInside(folder, file))) folder = path.dirname(folder);
  return folder;
}

/** A folder or a glob where one will do, since it also takes in the models that are yet to come. */
function shortly(root: string, files: string[], sources: string[]): string[] {
  if (files.length === 0) return [];
  const folder = commonFolder(files);
  const hasIndex = sources.some((file) => path.relative(folder, file).startsWith('index.'));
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

export function searchModels(root: string): ModelSearch {
  const sources = applicationSources(root).filter(
    (file) => !NO_MODELS.test(path.relative(root, file)),
  );
  const modules = sources.map((file) => ({ file, ...readSourceFacts(file) }));
  const filesThat = (test: (module: (typeof modules)[number]) => boolean): string[] =>
    modules.filter(test).map(({ file }) => file);
  const definers = filesThat(isSurelyModelModule);
  const makers = filesThat(
    ({ file, makesInstance, exports, isScript }) =>
      makesInstance && !isScript && (exports || DATABASE_MODULE.test(path.basename(file))),
  );
  const associations = filesThat(
    (each) =>
      each.extendsModels && !each.isScript && /associat|relation/i.test(path.basename(each.file)),
  );
  const indexes = filesThat(
    ({ file, isScript }) => /[\\/]models[\\/]index\.\w+$/.test(file) && !isScript,
  );

  const named = readSequelizerc(root)['models-path'];
  const usual = named && fs.existsSync(named) ? [named] : usualModelPlaces(root);
  const isUsual = (file: string): boolean =>
    usual.some((place) => [path.dirname(file), file.replace(/\.\w+$/, '')].includes(place));
  const maker = makers.length === 1 ? makers : [];
  const others = definers.filter((file) => !maker.includes(file));
  const lists = [
    ...indexes
      .filter(
        (file) => !isUsual(file) && definers.some((each) => isInside(path.dirname(file), each)),
      )
      .map((file) => [file]),
    maker.filter((file) => !isUsual(file)),
    others.length > 0
      ? [...new Set([...maker, ...shortly(root, others, sources), ...associations])]
      : [],
  ];
  const distinct = new Map(
    lists.filter(({ length }) => length).map((paths) => [`${paths}`, { paths }]),
  );
  const nest = nestRoot(sources);
  const settings = [
    ...(nest ? [nest] : []),
    ...(usual.length > 0 || distinct.size === 0 ? [undefined] : []),
    ...distinct.values(),
  ];
  const [script] = makers.length > 0 ? [] : filesThat((each) => each.makesInstance);
  return { settings, definers, script, makers };
}

/** Whether a folder has modules with an `up`, as migrations and seeders have. */
function hasSteps(folder: string): boolean {
  return globSync(MODULES, { cwd: folder, absolute: true }).some((file) =>
    nodesOf(readSource(file)).some((node) => dottedName(node) === 'up'),
  );
}

/** The folder that `.sequelizerc` names, or else the folder of migrations nearest to the models. */
export function findMigrations(root: string, models: string[]): string | undefined {
  const named = readSequelizerc(root)['migrations-path'];
  if (named && hasSteps(named)) return named;
  const from = models.length > 0 ? commonFolder(models) : root;
  const distance = (folder: string): number => path.relative(from, folder).split(path.sep).length;
  return [...new Set(applicationSources(root).map((file) => path.dirname(file)))]
    .filter((folder) => folder !== root && /^migrations?$/i.test(path.basename(folder)))
    .sort((one, other) => distance(one) - distance(other))
    .find(hasSteps);
}

/** A file in which the application makes its tables from its models. */
export function findSyncCall(root: string): string | undefined {
  return applicationSources(root).find(syncs);
}

/** A dump of the schema, or else a folder of migrations in SQL, as a glob. */
export function findSql(root: string): string | undefined {
  const files = projectFiles(root, '**/*.sql').sort((one, other) => one.length - other.length);
  const folderOf = (file: string): string | undefined =>
    /^.*?(^|[\\/])migrations?(?=[\\/])/i.exec(path.relative(root, file))?.[0];
  const dump = files.find(
    (file) => /^(schema|structure|dump)\.sql$/i.test(path.basename(file)) && !folderOf(file),
  );
  const folder = files.map(folderOf).find(Boolean);
  return dump ?? (folder && path.join(root, folder, '**', '*.sql'));
}

/** The folder of sequelize-cli's seeders, if it has any. */
export function findSeeders(root: string): string | undefined {
  const usual = applicationSources(root)
    .map((file) => path.dirname(file))
    .filter((folder) => path.basename(folder) === 'seeders');
  return [readSequelizerc(root)['seeders-path'] ?? [], usual].flat().find(hasSteps);
}
