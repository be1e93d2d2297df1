import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from '../median.mjs';
import { writeProject } from './projects.mjs';

const modules = fileURLToPath(new URL('../../node_modules', import.meta.url));
const COMMANDS = {
  jest: ['jest/bin/jest.js', '--runInBand', '--json'],
  vitest: ['vitest/vitest.mjs', 'run', '--maxWorkers=1', '--reporter=json'],
};
const MOST_ROUNDS = Number(process.env.BENCH_ROUNDS ?? Infinity);
// Preloaded, to report the peak memory of the process that runs the tests.
const PEAK = `process.on('exit', () => require('fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));`;

function runOnce(root, { runner, files, cold, args: more = [] }, { warmUp = false } = {}) {
  if (cold) fs.rmSync(path.join(root, 'node_modules/.cache'), { recursive: true, force: true });
  const [binary, ...flags] = COMMANDS[runner];
  const args = [
    '--require',
    './peak.cjs',
    path.join(modules, binary),
    ...flags,
    ...more,
    '--outputFile=report.json',
    ...(warmUp ? ['--testNamePattern=test 0'] : []),
  ];
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  const seconds = (performance.now() - started) / 1000;
  const read = (file) => JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));
  if (status !== 0 || read('report.json').numPassedTests !== files * (warmUp ? 1 : 10))
    throw new Error(`${root} failed:\n${stderr}`);
  return { seconds, megabytes: read('peak') / 1024 };
}

/**
 * Runs each contender's whole suite `rounds` times, in turn, after a run that warms
 * the caches. One with `every: n` runs only in each nth round, and one with `write` writes its
 * own project. Returns the median
 * `{ seconds, megabytes }` of each.
 */
export function measureSuites(contenders, rounds) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-')));
  fs.symlinkSync(modules, path.join(folder, 'node_modules'), 'junction');
  const entries = Object.entries(contenders);
  const samples = entries.map(() => []);
  try {
    for (const [name, options] of entries) {
      const root = path.join(folder, name);
      (options.write ?? writeProject)(root, options);
      fs.mkdirSync(path.join(root, 'node_modules'));
      fs.writeFileSync(path.join(root, 'peak.cjs'), PEAK);
      runOnce(root, options, { warmUp: true });
    }
    for (let round = 0; round < Math.min(rounds, MOST_ROUNDS); round++) {
      entries.forEach(([name, options], index) => {
        if (round % (options.every ?? 1) === 0)
          samples[index].push(runOnce(path.join(folder, name), options));
      });
    }
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
  const medianOf = (runs, key) => median(runs.map((run) => run[key]));
  return Object.fromEntries(
    entries.map(([name], index) => [
      name,
      {
        seconds: medianOf(samples[index], 'seconds'),
        megabytes: medianOf(samples[index], 'megabytes'),
      },
    ]),
  );
}
