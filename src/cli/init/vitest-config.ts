import path from 'node:path';
import { callsIn, isProperty, withoutTypes } from '../../support/syntax-tree';
import type { StyledPackage } from '../language';
import { shown, writeNewFile } from '../new-file';
import { configFileOf } from '../package-facts';
import { hasSpread, insertEntry, lineEnding, readConfig, type ConfigFile } from './source-edit';

const IMPORT = "import { factoryJest } from 'factory-jest/vitest';";
const PLUGINS = 'plugins: [factoryJest()]';

const NEW_CONFIG = `${IMPORT}
import { defineConfig } from 'vitest/config';

export default defineConfig({ ${PLUGINS} });
`;

function withPlugin(config: ConfigFile): string | undefined {
  const { settings, nodes, source } = config;
  const isModule = nodes.some(({ type }) => type === 'ExportDefaultDeclaration');
  if (!settings || !isModule || hasSpread(settings)) return undefined;
  const property = settings.properties.findLast((each) => isProperty(each, 'plugins'));
  if (!property) return insertEntry(config, settings, PLUGINS);
  const { value, shorthand } = property;
  const plugins = withoutTypes(value);
  if (plugins.type === 'ArrayExpression') return insertEntry(config, plugins, 'factoryJest()');
  // Vite flattens its list of plugins.
  const list = `${shorthand ? 'plugins: ' : ''}[factoryJest(), ${source.slice(value.start!, value.end!)}]`;
  return source.slice(0, value.start!) + list + source.slice(value.end!);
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

  const config = readConfig(file, 'vitest');
  const lines = `\n\n  ${IMPORT}\n  ${PLUGINS},\n`;
  if (callsIn(config.nodes).some(({ name }) => name.endsWith('factoryJest'))) {
    console.log(`${shown(file)} already uses factory-jest.`);
    return true;
  }
  const edited = withPlugin(config);
  if (!edited) {
    console.log(`${shown(file)} is left as it is. Add these to it:${lines}`);
    return false;
  }
  // After a byte-order mark and after `/// <reference>` lines, which have to stay first.
  const top = config.nodes.find(
    ({ type }) => type !== 'Program' && type !== 'InterpreterDirective',
  )!.start!;
  config.save(edited.slice(0, top) + IMPORT + lineEnding(edited) + edited.slice(top));
  console.log(`Added the plugin to ${shown(file)}.`);
  return true;
}
