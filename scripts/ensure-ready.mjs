// Installs and builds what is missing, so that `npm test` and `npm run demo` work in a new clone.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { toolchains } from '../test/layouts/toolchains.mjs';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a command in view, and ends this process if it fails. */
export function run(command, args, cwd = root) {
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { cwd, shell, stdio: 'inherit' });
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

export function ensureReady() {
  ensureInstalled(root);
  // `allowScripts` keeps npm from building sqlite3 as it installs, which it would otherwise do also
  // for each user who installs this package from git.
  if (spawnSync(process.execPath, ['-e', "require('sqlite3')"], { cwd: root }).status !== 0) {
    console.log('Building sqlite3. Where no prebuilt binary can be had, this takes a few minutes.');
    process.env.JOBS ??= 'max';
    run('npm', ['run', 'install'], path.join(root, 'node_modules/sqlite3'));
  }
  run(process.execPath, ['scripts/build.mjs']);
}
