// Jest gives a preset that stands beside `projects` to none of them, so it goes into their own settings.
import fs from 'node:fs';
import { valueAt, withoutTypes } from '../../support/syntax-tree';
import { countDatabaseTests, databaseTests, testFilesOf } from '../database-tests';
import type { StyledPackage } from '../language';
import { shown, undoEdits } from '../new-file';
import type { Suite } from '../runners/suite';
import { configureJest, jestConfigIn, withPreset } from './jest-config';
import { readConfig } from './source-edit';

interface Project {
  /** Its settings, or the path of its config or its folder. */
  entry: string | object;
  suite: Suite;
}

/** Those whose tests use the database, by the surest sign that any of them shows. */
function usingDatabase(projects: Project[]): Project[] {
  if (projects.length === 1) return projects;
  const sure = projects.filter(({ suite }) => countDatabaseTests(testFilesOf(suite)) > 0);
  if (sure.length > 0) return sure;
  return projects.filter(({ suite }) => databaseTests(testFilesOf(suite)).length > 0);
}

/** Edits the entry at `place` among those that are objects, if the file spells all of them out. */
function configureInline(file: string, place: number, count: number): boolean {
  const config = readConfig(file, 'jest');
  const list = valueAt(config.settings, 'projects');
  const objects = (list?.type === 'ArrayExpression' ? list.elements : [])
    .map((element) => element && withoutTypes(element))
    .filter((element) => element?.type === 'ObjectExpression');
  const edited = objects.length === count && withPreset(config, objects[place]);
  if (edited) config.save(edited);
  return Boolean(edited);
}

/** Adds the preset to all of the projects that need it, or else to none. */
export function configureJestProjects(
  facts: StyledPackage,
  file: string,
  projects: Project[],
): boolean {
  const inline = projects.filter(({ entry }) => typeof entry !== 'string');
  const configure = (project: Project): boolean => {
    const { entry } = project;
    if (typeof entry !== 'string')
      return configureInline(file, inline.indexOf(project), inline.length);
    const own = fs.statSync(entry).isDirectory() ? jestConfigIn(entry) : entry;
    return own !== file && configureJest({ ...facts, root: entry }, own);
  };
  const needy = usingDatabase(projects);
  if (needy.length > 0 && needy.every(configure)) {
    console.log(
      `The preset is in ${needy.length} of the ${projects.length} projects of ${shown(file)}.`,
    );
    return true;
  }
  for (const edited of undoEdits()) console.log(`${shown(edited)} is back as it was.`);
  return configureJest(facts, file);
}
