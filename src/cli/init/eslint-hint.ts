import fs from 'node:fs';
import path from 'node:path';
import { findUp } from '../../project/root';
import { shown } from '../new-file';
import type { PackageFacts } from '../package-facts';

const FLAT = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].map((ending) => `eslint.config.${ending}`);
const LEGACY = ['', '.js', '.cjs', '.json', '.yaml', '.yml'].map((ending) => `.eslintrc${ending}`);

function nearest(folder: string, names: string[]): string | undefined {
  const found = findUp(folder, names);
  return found && names.map((name) => path.join(found, name)).find((file) => fs.existsSync(file));
}

/** What to tell a project with ESLint, whose `no-undef` would flag each helper. */
export function eslintHint({ root, json }: PackageFacts): string | undefined {
  const file = nearest(root, FLAT) ?? nearest(root, LEGACY);
  if (!file && !('eslint' in { ...json.dependencies, ...json.devDependencies })) return undefined;
  if (file && fs.readFileSync(file, 'utf8').includes('factory-jest/eslint')) return undefined;
  const start = 'So that ESLint knows `create` and the other globals,';
  return file && LEGACY.includes(path.basename(file))
    ? `${start} add require('factory-jest/eslint').languageOptions.globals to the globals of ${shown(file)}.\n`
    : `${start} add the default export of 'factory-jest/eslint' to ${file ? shown(file) : 'its config'}.\n`;
}
