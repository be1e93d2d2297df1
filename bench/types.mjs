import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from './median.mjs';
import { ringProject } from './types-project.mjs';

const SIZE = 300;
const compilers = { 5: 'typescript-5', 6: 'typescript', 7: 'typescript-7' };
const inRepository = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

function tsconfig(...include) {
  const options = { strict: true, noEmit: true, skipLibCheck: true, target: 'es2022' };
  return JSON.stringify({
    compilerOptions: { ...options, module: 'node16', types: ['node'] },
    include,
  });
}

function layOut(root) {
  const files = {
    ...ringProject(SIZE),
    'package.json': '{}',
    'models.json': tsconfig('models'),
    'factories.json': tsconfig('models', 'factories'),
  };
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
  }
  fs.symlinkSync(inRepository('node_modules'), path.join(root, 'node_modules'), 'junction');
  const modules = Object.keys(files).filter((file) => /^(factories\/|models\/index)/.test(file));
  const script = inRepository('test/types/write-declarations.cjs');
  execFileSync(process.execPath, [script, 'factories/factory-jest.d.ts', ...modules], {
    cwd: root,
  });
}

/** A whole run of `tsc`, in seconds. One with a type error throws. */
function typeCheck(root, compiler, config) {
  const start = performance.now();
  const tsc = inRepository(`node_modules/${compiler}/bin/tsc`);
  execFileSync(process.execPath, [tsc, '-p', config], { cwd: root, encoding: 'utf8' });
  return (performance.now() - start) / 1000;
}

/** Type-checks models with their factories and alone, by turns, under each compiler. */
export default async function benchTypes({ rounds = 9 } = {}) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'factory-jest-types-'));
  try {
    layOut(root);
    return Object.entries(compilers).map(([version, compiler]) => {
      const runs = Array.from({ length: rounds }, () => ({
        ours: typeCheck(root, compiler, 'factories.json'),
        theirs: typeCheck(root, compiler, 'models.json'),
      }));
      return {
        work: `Type-check ${SIZE} models and their factories, 5 traits each (TypeScript ${version})`,
        beside: 'the models alone',
        ours: median(runs.map(({ ours }) => ours)),
        theirs: median(runs.map(({ theirs }) => theirs)),
        unit: 's',
        atMost: 2,
      };
    });
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}
