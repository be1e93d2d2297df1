import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { project, repository } from './project.mjs';

/** The `ts` and `js` blocks of a page. A block has a `file` if it starts with `// some/path.ts`. */
export function docExamples(page) {
  const text = fs.readFileSync(path.join(repository, page), 'utf8');
  return [...text.matchAll(/^```(ts|js)\r?\n([\s\S]*?)^```/gm)].map((match) => ({
    language: match[1],
    code: match[2],
    file: /^\/\/ ([\w./-]+\.[cm]?[jt]s)\b/.exec(match[2])?.[1],
    line: text.slice(0, match.index).split('\n').length,
    section: text
      .slice(0, match.index)
      .match(/(?<=^## ).*/gm)
      ?.at(-1),
  }));
}

function asTestFile({ code, line }, prelude) {
  if (/^(test|describe)\(/m.test(code)) return `${prelude}\n${code}`;
  const imports = /^import [^;]+;/gm;
  const body = code.replace(imports, '');
  return [
    prelude,
    ...(code.match(imports) ?? []),
    `test('line ${line}', async () => {`,
    body,
    '});',
  ].join('\n');
}

const tsconfig = JSON.stringify({
  compilerOptions: {
    strict: true,
    experimentalDecorators: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'preserve',
    types: ['node', 'vitest/globals'],
  },
});

/**
 * Runs a page's examples as one Vitest project, then type-checks it. Blocks with a path are that
 * file (several are joined). Any other block is a test file of its own in test/, after `prelude`,
 * and is wrapped in a test unless it declares some. `files` adds what the page takes for granted.
 */
export async function checkDocExamples(page, { files = {}, prelude = '', only = () => true } = {}) {
  const written = {};
  for (const example of docExamples(page).filter(only)) {
    if (example.file) written[example.file] = (written[example.file] ?? '') + example.code;
    else
      written[`test/line-${example.line}.test.${example.language}`] = asTestFile(example, prelude);
  }
  const app = project('vitest', { 'tsconfig.json': tsconfig, ...files, ...written });
  const run = await app.run(['--maxWorkers=1', '--no-isolate', '--pool=threads']);
  expect(run.code, run.output).toBe(0);
  expect(run.passed).toBeGreaterThan(0);
  const types = await app.node([app.at('node_modules/typescript-7/bin/tsc')]);
  expect(types.code, types.output).toBe(0);
  return run;
}
