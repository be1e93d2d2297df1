import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { findUp } from '../../../src/project/root';
import { FactoryError } from '../../../src/support/factory-error';
import type { Bridge } from '../bridge';

function needsEsmFlag(file: string): boolean {
  if ('SourceTextModule' in vm) return false;
  const folder = findUp(path.dirname(file), ['package.json']);
  const manifest = folder && fs.readFileSync(path.join(folder, 'package.json'), 'utf8');
  return /\.m[jt]s$/.test(file) || /"type"\s*:\s*"module"/.test(manifest ?? '');
}

function hintFor(bridge: Bridge, file: string): string | undefined {
  const [, transformer = 'babel-jest'] =
    bridge.config.transform.find(([pattern]) => new RegExp(pattern).test(file)) ?? [];
  if (/\.[cm]?tsx?$/.test(file) && /babel-jest/.test(transformer)) {
    return (
      'If nothing compiles TypeScript in this project yet, run `npm install --save-dev ts-jest ' +
      'typescript@6`. The preset finds ts-jest or @swc/jest by itself; Babel needs @babel/preset-typescript.'
    );
  }
  if (!needsEsmFlag(file)) return undefined;
  return (
    'This project is made of ES modules, which Jest runs only with a flag: ' +
    '`NODE_OPTIONS=--experimental-vm-modules npx jest`.'
  );
}

/** Adds the fix to the error of a file that Jest could not parse, where that lies in the set-up. */
export function withHint(error: Error, bridge: Bridge, file: string): Error {
  const hint = hintFor(bridge, file);
  if (!hint) return error;
  // Jest's own advice takes a screen, and would bury both.
  const details = /Details:\S*\s+([^]*)/.exec(error.stack ?? '')?.[1] ?? error.message;
  return new FactoryError(
    `Jest cannot parse this project.\n\n${details.split(/\n\s+at /)[0]}\n\n${hint}`,
  );
}
