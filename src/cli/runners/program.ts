import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Invocation } from './runner';

export function programOf({ facts, runner: { name } }: Invocation): string {
  const manifest = require.resolve(`${name}/package.json`, { paths: [facts.root] });
  const { bin } = require(manifest) as { bin: string | Record<string, string> };
  return path.join(path.dirname(manifest), typeof bin === 'string' ? bin : bin[name]);
}

/** Runs the runner's program for what it prints. */
export function ask(invocation: Invocation, args: string[]): SpawnSyncReturns<string> {
  const { folder, script } = invocation;
  return spawnSync(process.execPath, [programOf(invocation), ...args], {
    cwd: folder,
    env: { ...process.env, ...script?.env, NO_COLOR: '1' },
    encoding: 'utf8',
    timeout: 60_000,
  });
}

/** The files that the runner's program prints, one a line, when it is given these arguments. */
export function listedBy(invocation: Invocation, args: string[]): string[] {
  return (ask(invocation, args).stdout ?? '')
    .split(/\r?\n/)
    .map((line) => path.resolve(invocation.folder, line.replace(/^\[.*?\] /, ''))) // Vitest names the project
    .filter((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile());
}
