import { createRequire, SourceMap } from 'node:module';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { CodeCache } from '../../environment/fast-loading/code-cache';
import { compileModule } from '../../environment/fast-loading/compile-module';
import { bundle } from '../../scripts/bundle/index.mjs';
import { launch, repository } from '../support/project.mjs';

const dist = path.join(repository, 'node_modules/factory-jest/dist');
const require = createRequire(import.meta.url);

async function evaluate(script) {
  const run = await launch(process.execPath, ['--input-type=module', '-e', script], {
    cwd: path.join(repository, 'node_modules'),
  });
  expect(run, run.output).toMatchObject({ code: 0 });
  return JSON.parse(run.stdout);
}

test('the library loads from a few files, and gives `import` every name that `require` has', async () => {
  const { files, imported, required } = await evaluate(`
    import * as library from 'factory-jest';
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    console.log(JSON.stringify({
      imported: Object.keys(library),
      required: Object.keys(require('factory-jest')),
      files: Object.keys(require.cache).filter((file) => file.startsWith(${JSON.stringify(fs.realpathSync(dist))})),
    }));`);
  expect(required).toContain('create');
  expect(imported).toEqual(expect.arrayContaining(required));
  expect(files.length).toBeGreaterThan(0);
  expect(files.length).toBeLessThan(10);
  expect(files.filter((file) => file.endsWith('tools.js'))).toEqual([]);
});

test('a module is one and the same by every path, and keeps its names', () => {
  const { FactoryError } = require(path.join(dist, 'src/support/factory-error.js'));
  expect(require(path.join(dist, 'src/index.js')).FactoryError).toBe(FactoryError);
  expect(FactoryError.name).toBe('FactoryError');
});

test.each(['library', 'database', 'tools'])('the map of %s leads to the source', (name) => {
  const file = path.join(dist, `src/bundles/${name}.js`);
  const payload = JSON.parse(fs.readFileSync(`${file}.map`, 'utf8'));
  const map = new SourceMap(payload);
  const lines = fs.readFileSync(file, 'utf8').split('\n', payload.mappings.split(';').length);
  const exported = new Set(lines.map((text) => /^exports\.(\w+) = \1;/.exec(text)?.[1]));
  exported.delete(undefined);
  const functions = lines.flatMap((text, line) =>
    exported.has(/^function (\w+)\(/.exec(text)?.[1]) ? { text, line } : [],
  );
  expect(functions.length).toBeGreaterThan(20);
  for (const { text, line } of functions) {
    const { originalSource, originalLine } = map.findEntry(line, 0);
    const source = payload.sourcesContent[payload.sources.indexOf(originalSource)];
    expect(source.split('\n')[originalLine]).toContain(text.split('(')[0]);
  }
});

test('a bundled import is evaluated at its first use, unless it or what it imports is early', async () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const sources = {
    log: 'export const log = [];',
    entry: `import path from 'node:path';
      import { Late } from './late';
      export { log } from './log';
      export const use = (require) => [new Late().text, path.sep, require];`,
    late: `import { log } from './log';
      import { taken } from './early';
      log.push('late');
      export class Late { text = taken; }`,
    early: `import { log } from './log';
      // @early
      log.push('early');
      export const taken = 'it’s';`,
  };
  fs.mkdirSync(path.join(folder, 'src'));
  for (const [name, source] of Object.entries(sources)) {
    const options = { module: 'commonjs', target: 'es2022', sourceMap: true, inlineSources: true };
    const { outputText, sourceMapText } = ts.transpileModule(source, { compilerOptions: options });
    fs.writeFileSync(path.join(folder, `src/${name}.js`), outputText);
    fs.writeFileSync(path.join(folder, `src/${name}.js.map`), sourceMapText);
  }
  await bundle(folder);

  const { log, use } = require(path.join(folder, 'src/entry.js'));
  expect(log).toEqual(['early']);
  expect(use('shadowed')).toEqual(['it’s', path.sep, 'shadowed']);
  expect(log).toEqual(['early', 'late']);
});

test.each(['library', 'database', 'hooks', 'tools'])(
  'every module of %s evaluates',
  async (name) => {
    const file = path.join(dist, `src/bundles/${name}.js`);
    // These act as they load, and need a runner or a parent process for it.
    const isEntry = (id) =>
      /jest\/setup|mocha\/(index|run-thread)|release-process|preparing-process/.test(id);
    const ids = [...fs.readFileSync(file, 'utf8').matchAll(/^"([^"]+)": function/gm)]
      .map(([, id]) => id)
      .filter((id) => !isEntry(id));
    const undefinedExports = await evaluate(`
    import * as vitest from 'vitest';
    import load from ${JSON.stringify(pathToFileURL(file))};
    if (${name === 'library'}) await load('environment/vitest/vitest-internals.js').useVitest(vitest);
    const exported = ${JSON.stringify(ids)}.flatMap((id) => Object.entries(load(id)));
    console.log(JSON.stringify(exported.filter(([, value]) => value === undefined)));`);
    expect(ids.length).toBeGreaterThan(3);
    expect(undefinedExports).toEqual([]);
  },
);

test.each(['library', 'database'])('fast loading takes the bundle %s', (name) => {
  const file = path.join(dist, `src/bundles/${name}.js`);
  const cache = new CodeCache(path.join(dist, 'never written'));
  expect(compileModule(cache, fs.readFileSync(file, 'utf8'), file, [])).toBeDefined();
});
