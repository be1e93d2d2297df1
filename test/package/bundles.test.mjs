import { createRequire, SourceMap } from 'node:module';
import fs from 'node:fs';
import path from 'node:path';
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
