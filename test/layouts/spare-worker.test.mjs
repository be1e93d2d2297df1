// The worker that is started ahead must be as fresh as any other, and must not outlive the run.
import { expectPassed, layout } from './layout.mjs';
import { nodeForVitest5 } from './toolchains.mjs';

const FILES = 4;

const noting = `import fs from 'node:fs';
test('notes its process', () => {
  expect(globalThis.wasUsed).toBeUndefined();
  globalThis.wasUsed = true;
  const { pid, execArgv, env } = process;
  const note = { pid, execArgv, given: env.GIVEN, began: performance.timeOrigin, ended: Date.now() };
  fs.appendFileSync('notes', JSON.stringify(note) + '\\n');
});
test('has its output shown', () => void process.stdout.write('from ' + process.pid + '\\n'));`;

const config = `import children from 'node:child_process';
import fs from 'node:fs';
import { factoryJest } from 'factory-jest/vitest';
const { spawn } = children.ChildProcess.prototype;
children.ChildProcess.prototype.spawn = function (options) {
  const result = spawn.call(this, options);
  if (!process.send && /forks\\.js$/.test(options.args.at(-1))) fs.appendFileSync('forked', this.pid + '\\n');
  return result;
};
export default { plugins: [factoryJest()], test: { globals: true, maxWorkers: 1, env: { GIVEN: 'é' } } };`;

async function runSuite({ toolchain, args = [], env, count = FILES }) {
  const node = toolchain === 'newer' ? nodeForVitest5() : undefined;
  const files = Array.from({ length: FILES }, (_, n) => [`test/${n}.test.js`, noting]);
  const app = layout('vitest', {
    toolchain,
    files: {
      ...Object.fromEntries(files),
      'vitest.config.mjs': config,
      'factory-jest.config.cjs': "module.exports = { fastLoading: process.env.FAST !== 'no' };",
      'preload.cjs': '',
    },
  });
  const linesOf = (file) =>
    app
      .read(file)
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const run = await app.run(args, { node, env });
  expectPassed(run, count * 2);
  const notes = linesOf('notes');
  for (const { pid } of notes) expect(run.output).toContain(`from ${pid}\n`);
  expect(new Set(notes.map(({ pid }) => pid)).size).toBe(count);
  return { notes, forked: linesOf('forked') };
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test.for([
  ['4.0', 'older'],
  ['4.1', undefined],
  ['5', 'newer'],
])('Vitest %s has the next worker start while a file runs', async ([, toolchain], { skip }) => {
  skip(toolchain === 'newer' && !nodeForVitest5());
  const { notes, forked } = await runSuite({ toolchain });
  const [first, ...later] = notes;
  for (const { execArgv, given } of later) expect([execArgv, given]).toEqual([first.execArgv, 'é']);
  expect(later.map(({ began }, at) => began < notes[at].ended)).toEqual([false, true, true]);
  expect(forked).toHaveLength(FILES + 1);
  await expect.poll(() => forked.filter(isAlive), { timeout: 20_000 }).toEqual([]);
});

test.each([
  ['for one file', ['test/0.test'], {}, 1],
  ['beside a preload in execArgv', ['--execArgv=--require=./preload.cjs'], {}, FILES],
  ['beside a preload in NODE_OPTIONS', [], { NODE_OPTIONS: '-r ./preload.cjs' }, FILES],
  ['without fast loading', [], { FAST: 'no' }, FILES],
])('none is started ahead %s', async (_, args, env, count) => {
  expect((await runSuite({ args, env, count })).forked).toHaveLength(count);
});
