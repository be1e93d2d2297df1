import path from 'node:path';
import { ensureReady, root, run } from './ensure-ready.mjs';

ensureReady();
const jest = path.join(root, 'node_modules/jest/bin/jest.js');
run(
  process.execPath,
  [jest, '--verbose', ...process.argv.slice(2)],
  path.join(root, 'examples/blog'),
);
