import fs from 'node:fs';
import path from 'node:path';
import { projectFiles } from './sources';

// The command goes on to the runner's folder.
const TYPED_IN = process.cwd();

/** A path as the user would type it. */
export function shown(file: string): string {
  return path.relative(TYPED_IN, file).replaceAll('\\', '/') || '.';
}

/** The files that this process has written. Where it made a folder for one, that folder. */
const created: string[] = [];

/** What the files that this process has edited held before. */
const originals = new Map<string, Buffer>();

export function editFile(file: string, bytes: Buffer): void {
  if (!originals.has(file)) originals.set(file, fs.readFileSync(file));
  fs.writeFileSync(file, bytes);
}

/** Gives the files that are back as they were. */
export function undoEdits(): string[] {
  const files = [...originals.keys()];
  for (const [file, bytes] of originals) fs.writeFileSync(file, bytes);
  originals.clear();
  return files;
}

/** Returns the step that leaves the project as it is now. */
export function noteProject(root: string): () => void {
  originals.clear();
  created.length = 0;
  const declarations = (): string[] => projectFiles(root, '**/factory-jest.d.ts');
  const known = declarations();
  return () => {
    undoEdits();
    const made = [...created, ...declarations().filter((each) => !known.includes(each))];
    for (const each of made) fs.rmSync(each, { recursive: true, force: true });
  };
}

/** Writes a file unless one is there. Returns whether it did. */
export function writeNewFile(file: string, text: string): boolean {
  const folder = fs.mkdirSync(path.dirname(file), { recursive: true });
  try {
    fs.writeFileSync(file, text, { flag: 'wx' });
    created.push(folder ?? file);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
