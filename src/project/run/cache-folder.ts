import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findCacheRoot } from '../root';
import { SuiteError } from './suite-error';

/** A run as another user, in a container for example, may have left folders that are not ours. */
function isWritable(folder: string): boolean {
  try {
    fs.mkdirSync(folder, { recursive: true });
    const inner = fs.readdirSync(folder, { withFileTypes: true }).filter((e) => e.isDirectory());
    for (const name of ['', ...inner.map((entry) => entry.name)]) {
      fs.accessSync(path.join(folder, name), fs.constants.W_OK);
    }
    return true;
  } catch {
    return false;
  }
}

/** The cache holds bytecode that tests run, so in a shared folder it has to be this user's alone. */
function temporaryFolder(name: string): string {
  const user = process.getuid?.();
  const folder = path.join(os.tmpdir(), `factory-jest-${user ?? 'user'}-${name}`);
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (user === undefined || fs.lstatSync(folder).uid === user) return folder;
  } catch {
    // Reported below.
  }
  throw new SuiteError(
    'factory-jest needs a folder for its cache and its SQLite databases, and can use neither ' +
      `node_modules/.cache nor ${folder}. Set TMPDIR to a folder that you may write to.`,
  );
}

/** In node_modules where that can be written to, and otherwise in the system's temporary folder. */
export function cacheFolder(root: string, name: string): string {
  const cacheRoot = findCacheRoot(root);
  const folder = cacheRoot && path.join(cacheRoot, name);
  return folder && isWritable(folder) ? folder : temporaryFolder(name);
}
