import fs from 'node:fs';
import path from 'node:path';
import type { ObjectExpression } from '@babel/types';
import { isProperty, textOf, valueAt } from '../../support/syntax-tree';
import type { StyledPackage } from '../language';
import { shown, writeNewFile } from '../new-file';
import { configFileOf, readPackage } from '../package-facts';
import { hasSpread, insertEntry, listsProjects, readConfig, type ConfigFile } from './source-edit';

const LINE = "preset: 'factory-jest'";
const BESIDE_A_PRESET = `  testEnvironment: 'factory-jest/environment',
  setupFilesAfterEnv: ['factory-jest/setup'],
  globalSetup: 'factory-jest/global-setup',
  globalTeardown: 'factory-jest/global-teardown',`;

function advise(file: string, preset: string | undefined): void {
  if (preset === undefined) {
    console.log(`${shown(file)} is left as it is. Add this line to it:\n\n  ${LINE},\n`);
  } else {
    console.log(
      `${shown(file)} has a preset, and Jest takes only one. Add these lines beside it:\n\n${BESIDE_A_PRESET}\n`,
    );
  }
}

export function jestConfigIn(folder: string): string | undefined {
  const file = configFileOf(folder, 'jest');
  const manifest = path.join(folder, 'package.json');
  if (file || !fs.existsSync(manifest)) return file;
  const { jest } = readPackage(folder).json;
  if (typeof jest === 'string') return path.resolve(folder, jest);
  return jest ? manifest : undefined;
}

/** The file's text with the preset among these settings, unless the edit would be a guess. */
export function withPreset(config: ConfigFile, settings: ObjectExpression): string | undefined {
  const { source, isJson } = config;
  if (hasSpread(settings)) return undefined;
  const preset = valueAt(settings, 'preset');
  if (!preset) return insertEntry(config, settings, isJson ? '"preset": "factory-jest"' : LINE);
  if (textOf(preset) !== 'ts-jest') return undefined;
  return `${source.slice(0, preset.start! + 1)}factory-jest${source.slice(preset.end! - 1)}`;
}

/** Adds the preset where that is safe. Returns whether Jest now uses factory-jest. */
export function configureJest(
  { root, esm, language }: StyledPackage,
  file: string | undefined = jestConfigIn(root),
): boolean {
  if (!file) {
    const created = path.join(root, 'jest.config.js');
    // TypeScript's ES modules name each other by the `.js` that they compile to.
    const typedEsm = `{\n  ${LINE},\n  extensionsToTreatAsEsm: ['.ts'],\n  moduleNameMapper: { '^(\\\\.{1,2}/.*)\\\\.js$': '$1' },\n}`;
    const config = esm && language === 'ts' ? typedEsm : `{ ${LINE} }`;
    writeNewFile(created, `${esm ? 'export default' : 'module.exports ='} ${config};\n`);
    console.log(`Wrote ${shown(created)}.`);
    return true;
  }

  const config = readConfig(file, 'jest');
  const { nodes, settings } = config;
  if (listsProjects(config)) {
    console.log(
      `${shown(file)} is left as it is. A preset beside \`projects\` reaches none of them. ` +
        `Add this line to each of its projects that uses the database:\n\n  ${LINE},\n`,
    );
    return false;
  }
  if (nodes.some((node) => textOf(node)?.split('/')[0] === 'factory-jest')) {
    console.log(`${shown(file)} already uses factory-jest.`);
    return true;
  }
  const edited = settings && withPreset(config, settings);
  if (!edited) {
    advise(file, textOf(nodes.findLast((node) => isProperty(node, 'preset'))?.value));
    return false;
  }
  config.save(edited);
  const replaced = valueAt(settings, 'preset') ? ', in place of ts-jest, which it uses too' : '';
  console.log(`Added the preset to ${shown(file)}${replaced}.`);
  return true;
}
