import fs from 'node:fs';
import path from 'node:path';

/** A path as the user would type it. */
export function shown(file: string): string {
  return path.relative(process.cwd(), file).replaceAll('\\', '/');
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
