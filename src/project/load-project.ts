import fs from 'node:fs';
import type { Config } from '../config/config';
import { ConfigError } from '../config/validate';
import { findClients, listings, orms } from '../orm/orms';
import { callModelsFunction } from './models-function';
import { findUp, isInside } from './root';
import type { Loader } from './session';
import { configuredModelFiles, modelFilesAt, type Survey } from './survey';

export interface LoadedModule {
  file: string;
  exports: unknown;
}

export interface ProjectLoader extends Loader {
  /** The project's modules that have been evaluated so far. */
  loadedFiles(): string[];
}

function hasModels(): boolean {
  return orms().some((orm) => orm.models().length > 0);
}

function usualPlaces(root: string, config: Config, survey: Survey): string[] {
  const packages = listings.flatMap((orm) => (orm.isAlwaysInUse && orm.packageName) || []);
  const installed = packages.map((name) => `node_modules/${name}`);
  // A project on a query builder may have a folder of that name too, which is no business of ours.
  if (config.databaseUrl && !findUp(root, installed)) return [];
  const named = orms().flatMap((orm) => orm.modelsPlace?.(root) ?? []);
  const existing = named.filter((place) => fs.existsSync(place));
  return existing.length > 0 ? existing : survey.modelPlaces;
}

/** Loads the models and the factory files, and returns those modules in the order to load them. */
export async function loadProject(
  root: string,
  config: Config,
  survey: Survey,
  loader: ProjectLoader,
): Promise<LoadedModule[]> {
  if (
    config.factories !== undefined &&
    [config.factories].flat().length > 0 &&
    survey.factoryFiles.length === 0
  ) {
    throw new ConfigError(
      `No factory file matches ${JSON.stringify(config.factories)}. Globs are relative to ${root}.`,
    );
  }
  const modules: LoadedModule[] = [];
  const loadAll = async (files: string[]): Promise<void> => {
    for (const file of files) {
      const exports = await loader.load(file);
      findClients(exports, file);
      modules.push({ file, exports });
    }
  };
  const asked = new Set<string>();
  /** An ORM may turn up with any module. */
  const afterModels = async (): Promise<LoadedModule[]> => {
    for (const orm of orms().filter(({ name }) => !asked.has(name))) {
      asked.add(orm.name);
      const more = (await orm.afterModels?.(root, loader.loadedFiles)) ?? [];
      await loadAll(more.filter((file) => !modules.some((loaded) => loaded.file === file)));
    }
    return modules;
  };

  if (typeof config.models === 'function') await callModelsFunction(config.models, root, loader);
  else if (config.models) await loadAll(configuredModelFiles(root, config.models));
  await afterModels();
  await loadAll(survey.factoryFiles);
  if (config.models !== undefined) return afterModels();

  // Factories that import a few models of a folder still need the tables of all the others.
  const imported = loader.loadedFiles();
  for (const place of usualPlaces(root, config, survey)) {
    const files = modelFilesAt(place);
    const inUse = imported.some((file) => isInside(place, file) || files.includes(file));
    if (inUse || !hasModels()) await loadAll(files);
  }
  return afterModels();
}
