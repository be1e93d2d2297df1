import fs from 'node:fs';
import path from 'node:path';

// The command goes on to the runner's folder.
const TYPED_IN = process.cwd();

/** A path as the user would type it. */
export function shown(file: string): string {
  return path.relative(TYPED_IN, file).replaceAll('\\', '/') || '.';
}

/** Writes a file unless one is there. Returns whether it did. */
export function writeNewFile(file: string, text: string): boolean {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  try {
    fs.writeFileSync(file, text, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
