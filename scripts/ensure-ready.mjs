// Installs and builds what is missing, so that `npm test` and `npm run demo` work in a new clone.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { toolchains } from '../test/layouts/toolchains.mjs';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a command in view, and ends this process if it fails. */
export function run(command, args, cwd = root, variables = {}) {
  const env = { ...variables, ...process.env };
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { cwd, env, shell, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** Installs a folder's lockfile, unless that very lockfile is what it has installed. */
export function ensureInstalled(folder = root, flags = []) {
  const lockfile = fs.readFileSync(path.join(folder, 'package-lock.json'));
  const hash = createHash('sha256').update(lockfile).digest('hex');
  const stamp = path.join(folder, 'node_modules', '.installed');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === hash) return;
  const command = fs.existsSync(path.dirname(stamp)) ? ['install', '--no-save'] : ['ci'];
  run('npm', [...command, '--ignore-scripts', '--no-audit', ...flags], folder);
  fs.writeFileSync(stamp, hash);
}

export function ensureToolchains() {
  for (const folder of Object.values(toolchains)) ensureInstalled(folder, ['--loglevel=error']);
}

/**
 * `allowScripts` keeps npm from building the addons as it installs, which it would otherwise do also
 * for each user who installs this package from git.
 */
function ensureBuilt(name, check, env) {
  if (spawnSync(process.execPath, ['-e', check], { cwd: root }).status === 0) return;
  console.log(`Building ${name}. Where no prebuilt binary can be had, this takes a while.`);
  run('npm', ['run', 'install'], path.join(root, 'node_modules', name), { JOBS: 'max', ...env });
}

export function ensureReady() {
  ensureInstalled(root);
  ensureBuilt('sqlite3', "require('sqlite3')");
  // Nothing is timed on it, and without optimisation it compiles in seconds, not minutes.
  const unoptimised = { CFLAGS: '-O0', CXXFLAGS: '-O0' };
  ensureBuilt('better-sqlite3', "require('better-sqlite3')(':memory:')", unoptimised);
  run(process.execPath, ['scripts/build.mjs']);
}
