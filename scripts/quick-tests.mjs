import fs from 'node:fs';
import path from 'node:path';
import { root } from './ensure-ready.mjs';

const FOLDERS = ['test/factory', 'test/derive', 'test/isolation'];
const LAUNCHER = /\/support\/(project|doc-examples)\.mjs'/;

/** The test files of the language, derivation and isolation that launch no runner. */
export function quickTests() {
  return FOLDERS.flatMap((folder) =>
    fs.readdirSync(path.join(root, folder)).map((name) => `${folder}/${name}`),
  )
    .filter((file) => file.endsWith('.test.mjs'))
    .filter((file) => !LAUNCHER.test(fs.readFileSync(path.join(root, file), 'utf8')));
}
