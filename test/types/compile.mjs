import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { expect } from 'vitest';
import { check } from './in-process.mjs';

const here = path.dirname(fileURLToPath(import.meta.url));

export const compilers = { 5: 'typescript-5', 6: 'typescript', 7: 'typescript-7' };

/** The files of a folder under projects/. */
export function sample(name) {
  const cwd = path.join(here, 'projects', name);
  const read = (file) => [file, fs.readFileSync(path.join(cwd, file), 'utf8')];
  return Object.fromEntries(globSync('**', { cwd }).map(read));
}

export async function writeDeclarations(app, file, modules) {
  const { code, output } = await app.node([
    path.join(here, 'write-declarations.cjs'),
    file,
    ...modules,
  ]);
  expect(code, output).toBe(0);
  return app.read(file);
}

let configs = 0;

async function checkNatively(app, tsconfig) {
  const config = `tsconfig.${++configs}.json`;
  app.write({ [config]: JSON.stringify(tsconfig) });
  const tsc = app.at(`node_modules/${compilers[7]}/bin/tsc`);
  const { code, output } = await app.node([tsc, '-p', config, '--pretty', 'false']);
  expect(code === 0, output).toBe(output.trim() === '');
  return output;
}

/** Type-checks `include`, strictly, and gives each error as `{ at: 'file:line', text }`. */
export async function compile(app, version, include, options) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'node16',
    types: ['node'],
    ...options,
  };
  const tsconfig = { compilerOptions, include };
  const output =
    Number(version) === 7
      ? await checkNatively(app, tsconfig)
      : check(compilers[version], app.root, tsconfig);
  return output
    .split(/^(?=\S)/m)
    .filter((text) => text.trim())
    .map((text) => ({ at: /^(.*?)\((\d+),/.exec(text)?.slice(1).join(':'), text }));
}

/**
 * The errors are exactly those that the files announce: `// error: words … more words` on the line
 * before each.
 */
export function expectAnnounced(errors, app, files) {
  const announced = files.flatMap((file) =>
    app
      .read(file)
      .split('\n')
      .flatMap((line, index) => {
        const words = /^\s*\/\/ error: (.*)/.exec(line)?.[1];
        return words ? [{ at: `${file}:${index + 2}`, parts: words.split(' … ') }] : [];
      }),
  );
  expect(announced.length).toBeGreaterThan(0);
  const matches = (error, { at, parts }) =>
    error.at === at && parts.every((part) => error.text.includes(part));
  expect({
    unexpected: errors.filter((error) => !announced.some((each) => matches(error, each))),
    missing: announced.filter((each) => !errors.some((error) => matches(error, each))),
  }).toEqual({ unexpected: [], missing: [] });
}
