import fs from 'node:fs';
import path from 'node:path';
import { shown, writeNewFile } from '../new-file';
import { configFileOf, type PackageFacts } from '../package-facts';
import {
  afterOnly,
  insertEntry,
  insideExportedObject,
  lineEnding,
  readForEdit,
  withoutComments,
} from './source-edit';

const IMPORT = "import { factoryJest } from 'factory-jest/vitest';";
const PLUGINS = 'plugins: [factoryJest()]';

const NEW_CONFIG = `${IMPORT}
import { defineConfig } from 'vitest/config';

export default defineConfig({ ${PLUGINS} });
`;

/** Whether `offset` lies directly in the object that opens at `start`, and in none inside it. */
function isAtTopLevel(code: string, start: number, offset: number): boolean {
  const between = code.slice(start, offset);
  return offset > start && between.split('{').length === between.split('}').length;
}

function withPlugin(source: string, code: string): string | undefined {
  const config = insideExportedObject(code);
  if (!config || !/\bexport\s+default\b/.test(code) || /\bprojects\b/.test(code)) return undefined;
  if (!/\bplugins\b/.test(code))
    return /\.\.\./.test(code) ? undefined : insertEntry(source, config, PLUGINS);
  const list = afterOnly(code, /\bplugins\s*:\s*\[/);
  return list && isAtTopLevel(code, config, list)
    ? insertEntry(source, list, 'factoryJest()')
    : undefined;
}

/** Adds the plugin where that is safe. Returns whether Vitest now uses factory-jest. */
export function configureVitest({ root, language }: PackageFacts, given?: string): boolean {
  const file = given ?? configFileOf(root, 'vitest') ?? configFileOf(root, 'vite');
  if (!file) {
    const created = path.join(root, `vitest.config.m${language}`);
    writeNewFile(created, NEW_CONFIG);
    console.log(`Wrote ${shown(created)}.`);
    return true;
  }

  const source = readForEdit(file) ?? '';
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
  fs.writeFileSync(file, edited.slice(0, top) + IMPORT + lineEnding(source) + edited.slice(top));
  console.log(`Added the plugin to ${shown(file)}.`);
  return true;
}
