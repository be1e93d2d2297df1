// Type-checks each ORM's models with their factories and alone. A module in types/ exports
// { what, size, files(size), prepare?(options) }. Its models/index.ts exports Thing1, Thing2 and so on.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from './median.mjs';
import { ringProject } from './types-project.mjs';

const compilers = { 5: 'typescript-5', 6: 'typescript', 7: 'typescript-7' };
const inRepository = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

function tsconfig(...include) {
  const options = { strict: true, noEmit: true, skipLibCheck: true, target: 'es2022' };
  return JSON.stringify({
    compilerOptions: { ...options, module: 'node16', types: ['node'] },
    include,
  });
}

function layOut(root, orm, size) {
  const files = {
    'package.json': '{}',
    ...ringProject(orm, size),
    'tsconfig.models.json': tsconfig('models'),
    'tsconfig.factories.json': tsconfig('models', 'factories', 'factory-jest.d.ts'),
    'vitest.config.mjs': `import { factoryJest } from 'factory-jest/vitest';
      export default { plugins: [factoryJest()] };`,
  };
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
  }
  fs.symlinkSync(inRepository('node_modules'), path.join(root, 'node_modules'), 'junction');
  const options = { cwd: root, encoding: 'utf8' };
  orm.prepare?.(options);
  const modules = Object.keys(files).filter((file) => /^(factories\/|models\/index)/.test(file));
  // Sequelize's need no database, and so no runner.
  const writer = files['factory-jest.config.js']
    ? [inRepository('node_modules/factory-jest/dist/src/cli/bin.js'), 'types', '--runner', 'vitest']
    : [inRepository('test/types/write-declarations.cjs'), 'factory-jest.d.ts', ...modules];
  execFileSync(process.execPath, writer, options);
}

/** A whole run of `tsc`, in seconds. One with a type error throws. */
function typeCheck(root, compiler, config) {
  const start = performance.now();
  const tsc = inRepository(`node_modules/${compiler}/bin/tsc`);
  execFileSync(process.execPath, [tsc, '-p', config], { cwd: root, encoding: 'utf8' });
  return (performance.now() - start) / 1000;
}

/** By turns, under each compiler. */
function measure(orm, { rounds = 9, size = orm.size }) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'factory-jest-types-'));
  try {
    layOut(root, orm, size);
    return Object.entries(compilers).map(([version, compiler]) => {
      const runs = Array.from({ length: rounds }, () => ({
        ours: typeCheck(root, compiler, 'tsconfig.factories.json'),
        theirs: typeCheck(root, compiler, 'tsconfig.models.json'),
      }));
      return {
        work: `Type-check ${size} ${orm.what} and their factories, 5 traits each (TypeScript ${version})`,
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

export default async function benchTypes({ only, ...options } = {}) {
  const names = only ? [`${only}.mjs`] : fs.readdirSync(inRepository('bench/types'));
  const orms = await Promise.all(names.map((name) => import(`./types/${name}`)));
  return orms.flatMap((orm) => measure(orm.default, options));
}
