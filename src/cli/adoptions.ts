// The command's side of src/orm/adoption.ts: which ORMs a project may use, and what it lends them.
import fs from 'node:fs';
import path from 'node:path';
import { linkedPackages } from '../database/drivers/find-driver';
import type { Adoption, ProjectSources } from '../orm/adoption';
import { readSourceFacts } from '../orm/model-source';
import { listings } from '../orm/orms';
import { usualModelPlaces } from '../project/survey';
import { dottedName, importsOf, nodesOf, readSource } from '../support/syntax-tree';
import { nestRoot } from './init/nest-root';
import { shown } from './new-file';
import { declares, majorVersionOf } from './package-facts';
import { applicationSources, projectFiles } from './sources';

export interface Candidate extends Adoption {
  /** Its listing's. */
  title: string;
}

const NO_MODELS = /(^|[\\/])(migrations?|seed(er)?s?|scripts?|bin|examples?|docs?)[\\/]/;

/** In the order of the list of ORMs, so the tables come last. */
export function adoptions(): Candidate[] {
  return listings.flatMap(({ title, adoption }) => (adoption ? { title, ...adoption() } : []));
}

export function namesPackage(specifier: string, packages: readonly string[]): boolean {
  return packages.some((name) => specifier === name || specifier.startsWith(`${name}/`));
}

export function imports(file: string, packages: readonly string[]): boolean {
  // Parsing takes a hundred times as long as looking.
  const text = fs.readFileSync(file, 'utf8');
  if (!packages.some((name) => text.includes(name))) return false;
  return importsOf(nodesOf(readSource(file))).some((name) => namesPackage(name, packages));
}

const hasUp = (file: string): boolean =>
  nodesOf(readSource(file)).some((node) => dottedName(node) === 'up');

function migrationFolders(root: string, modules: string[], near: readonly string[]): string[] {
  const distance = (folder: string): number =>
    path.relative(near[0] ?? root, folder).split(path.sep).length;
  const isArchive = (folder: string): number => Number(/archive|old|legacy/i.test(folder));
  return [...new Set(modules.map((file) => path.dirname(file)))]
    .filter((folder) => folder !== root && /migrat/i.test(path.basename(folder)))
    .filter((folder) => modules.some((file) => path.dirname(file) === folder && hasUp(file)))
    .map((folder) => ({ folder, rank: distance(folder) + isArchive(path.basename(folder)) * 100 }))
    .sort((one, other) => one.rank - other.rank)
    .map(({ folder }) => folder);
}

export function projectSources(root: string): ProjectSources {
  const modules = applicationSources(root);
  let loadable: string[] | undefined;
  const project: ProjectSources = {
    root,
    modules,
    get loadable() {
      return (loadable ??= modules.filter(
        (file) => !NO_MODELS.test(path.relative(root, file)) && !readSourceFacts(file).isScript,
      ));
    },
    modelPlaces: usualModelPlaces(root),
    linked: () => linkedPackages(root).map(projectSources),
    files: (glob) => projectFiles(root, glob),
    imports,
    declares: (name) => declares(root, name),
    majorVersionOf: (name) => majorVersionOf(root, name),
    migrationFolders: (near) => migrationFolders(root, modules, near),
    nestModule: () => nestRoot(modules),
    shown,
  };
  return project;
}

/** Those that its modules import or, where its models lie in another package, that it declares. */
export function adoptionsOf(project: ProjectSources): Candidate[] {
  const isImported = ({ packages }: Candidate): boolean =>
    project.modules.some((file) => imports(file, packages));
  const isDeclared = ({ packages }: Candidate): boolean => packages.some(project.declares);
  const all = adoptions();
  const orms = all.filter(({ searchModels }) => searchModels);
  const tables = all.filter((each) => !orms.includes(each));
  const imported = orms.filter(isImported);
  if (imported.length > 0) return imported;
  const evident = [
    ...orms.filter(isDeclared),
    ...tables.filter((it) => isImported(it) || isDeclared(it)),
  ];
  return evident.length > 0 ? evident : all;
}
