import fs from 'node:fs';
import path from 'node:path';
import { findUp } from '../src/project/root';

export function isCommonJs(file: string): boolean {
  const extension = path.extname(file);
  if (extension.startsWith('.m') || !(extension === '.cjs' || require.extensions[extension]))
    return false;
  const root = extension.startsWith('.c')
    ? undefined
    : findUp(path.dirname(file), ['package.json']);
  const manifest = root ? fs.readFileSync(path.join(root, 'package.json'), 'utf8') : '';
  return !/"type"\s*:\s*"module"/.test(manifest);
}
