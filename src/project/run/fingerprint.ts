import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Inputs } from '../prepare/messages';
import { findUp } from '../root';

const LOCKFILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];
const TOOL_CONFIGS = ['package.json', 'tsconfig.json', '.swcrc', '.babelrc', 'babel.config.js'];

export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex');
}

function contentOf(file: string): string | Buffer {
  try {
    if (!fs.statSync(file).isDirectory()) return fs.readFileSync(file);
    return fs.readdirSync(file).sort().join('/');
  } catch {
    return '\0missing';
  }
}

/** Files that change how the project's code is found and compiled, without the code reading them. */
function toolchain(root: string): string[] {
  const lockFolder = findUp(root, LOCKFILES) ?? root;
  return [
    require.resolve('../../../../package.json'),
    ...LOCKFILES.map((name) => path.join(lockFolder, name)),
    ...TOOL_CONFIGS.map((name) => path.join(root, name)),
  ];
}

/** A hash of what `inputs` hold now. `salt` stands for the runner's own settings. */
export function fingerprint(root: string, inputs: Inputs, salt: string): string {
  return digest(
    salt,
    // A relative path, such as SQLite's `storage`, means another file from another folder.
    process.cwd(),
    ...[...toolchain(root), ...inputs.paths].flatMap((file) => [file, contentOf(file)]),
    ...inputs.variables.map((name) => JSON.stringify([name, process.env[name]])),
  );
}

/** Whether a file was saved after `time`, so that a process started then may not have seen it. */
export function changedSince(inputs: Inputs, time: number): boolean {
  const now = Date.now();
  return inputs.paths.some((file) => {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats !== undefined && stats.isFile() && stats.mtimeMs > time && stats.mtimeMs <= now;
  });
}
