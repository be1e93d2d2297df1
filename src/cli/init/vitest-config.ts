import path from 'node:path';
import { withoutComments } from '../../support/without-comments';
import type { StyledPackage } from '../language';
import { shown, writeNewFile } from '../new-file';
import { configFileOf } from '../package-facts';
import {
  afterOnly,
  insertEntry,
  insideExportedObject,
  lineEnding,
  readForEdit,
  topLevelOf,
} from './source-edit';

const IMPORT = "import { factoryJest } from 'factory-jest/vitest';";
const PLUGINS = 'plugins: [factoryJest()]';

const NEW_CONFIG = `${IMPORT}
import { defineConfig } from 'vitest/config';

export default defineConfig({ ${PLUGINS} });
`;

function withPlugin(source: string, code: string): string | undefined {
  const config = insideExportedObject(code);
  if (!config || !/\bexport\s+default\b/.test(code) || /\bprojects\b/.test(code)) return undefined;
  const top = topLevelOf(code, config);
  // A spread may bring plugins of its own.
  if (/(^|,)\s*\.\.\./.test(top)) return undefined;
  if (!/\bplugins\b/.test(top)) return insertEntry(source, config, PLUGINS);
  const list = afterOnly(top, /\bplugins["']?\s*:\s*\[/);
  return list ? insertEntry(source, config + list, 'factoryJest()') : undefined;
}

export function vitestConfigIn(folder: string): string | undefined {
  return configFileOf(folder, 'vitest') ?? configFileOf(folder, 'vite');
}

/** Adds the plugin where that is safe. Returns whether Vitest now uses factory-jest. */
export function configureVitest(
  { root, language }: StyledPackage,
  file: string | undefined = vitestConfigIn(root),
): boolean {
  if (!file) {
    const created = path.join(root, `vitest.config.m${language}`);
    writeNewFile(created, NEW_CONFIG);
    console.log(`Wrote ${shown(created)}.`);
    return true;
  }

  const { source, save } = readForEdit(file);
  const code = withoutComments(source);
  if (code.includes('factoryJest(')) {
    console.log(`${shown(file)} already uses factory-jest.`);
    return true;
  }
  const edited = withPlugin(source, code);
  if (!edited) {
    console.log(
      `${shown(file)} is left as it is. Add these to it, or to each of its projects:\n\n  ${IMPORT}\n  ${PLUGINS},\n`,
    );
    return false;
  }
  // After a byte-order mark and after `/// <reference>` lines, which have to stay first.
  const top = code.search(/\S/);
  save(edited.slice(0, top) + IMPORT + lineEnding(source) + edited.slice(top));
  console.log(`Added the plugin to ${shown(file)}.`);
  return true;
}
