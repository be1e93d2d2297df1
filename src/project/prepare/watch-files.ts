// Reports every use of the file system through Node's own functions, which glob libraries use too.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export type Use = 'read' | 'test' | 'write';
type Note = (use: Use, file: string) => void;
type Observer = (args: unknown[], note: Note) => void;

function pathOf(target: unknown): string | undefined {
  if (typeof target === 'string') return path.resolve(target);
  if (ArrayBuffer.isView(target)) return path.resolve(Buffer.from(target as Uint8Array).toString());
  // Under Jest, a URL may come from another realm.
  const { href } = Object(target) as Partial<URL>;
  return href?.startsWith('file:') ? fileURLToPath(href) : undefined;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** A folder and all that lie below it, with their files if asked. */
function treeOf(folder: string, withFiles = false): string[] {
  const below = entriesOf(folder).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (!entry.isDirectory()) return withFiles ? [file] : [];
    return /^(node_modules|\.git)$/.test(entry.name) ? [] : treeOf(file, withFiles);
  });
  return [folder, ...below];
}

/** The folders whose listings decide what a glob matches. */
export function foldersOfGlob(glob: string, cwd: string): string[] {
  const parts = glob.split('/');
  const magic = parts.findIndex((part) => /[*?[{(!]/.test(part));
  const base = path.resolve(cwd, parts.slice(0, magic).join('/'));
  return magic === -1 || (magic === parts.length - 1 && parts[magic] !== '**')
    ? [base]
    : treeOf(base);
}

function at(index: number, use: Use, expand = (file: string) => [file]): Observer {
  return (args, note) => {
    const file = pathOf(args[index]);
    for (const each of file === undefined ? [] : expand(file)) note(use, each);
  };
}

const read = at(0, 'read');
const test = at(0, 'test');
const write = at(0, 'write');

const list: Observer = (args, note) => {
  const { recursive } = Object(args[1]) as { recursive?: boolean };
  (recursive ? at(0, 'read', treeOf) : read)(args, note);
};

const open: Observer = (args, note) => {
  const flags = args[1];
  const creates =
    typeof flags === 'number' ? flags & fs.constants.O_CREAT : /^[wax]/.test(`${flags as string}`);
  (creates ? write : read)(args, note);
};

const copy: Observer = (args, note) => {
  at(0, 'read', (source) => treeOf(source, true))(args, note);
  at(1, 'write')(args, note);
};

const glob: Observer = ([globs, options], note) => {
  const cwd = pathOf((Object(options) as { cwd?: unknown }).cwd) ?? process.cwd();
  for (const each of [globs].flat().filter((each) => typeof each === 'string')) {
    for (const folder of foldersOfGlob(each, cwd)) note('read', folder);
  }
};

const OBSERVERS: Record<string, Observer> = {
  readFile: read,
  createReadStream: read,
  openAsBlob: read,
  open,
  readdir: list,
  opendir: list,
  glob,
  copyFile: copy,
  cp: copy,
  exists: test,
  access: test,
  stat: test,
  lstat: test,
  readlink: test,
  realpath: test,
  writeFile: write,
  appendFile: write,
  rename: at(1, 'write'),
};

/** Calls `note` before each use, unless `isMuted`. `process` is the one that project code sees. */
export function watchFiles(process: NodeJS.Process, note: Note, isMuted: () => boolean): void {
  let observing = false;
  const wrap = (owner: object, name: string, observer: Observer): void => {
    const original: unknown = Reflect.get(owner, name);
    if (typeof original !== 'function') return;
    // A proxy keeps `realpath.native`, and the form that `promisify` uses.
    const apply = (target: typeof original, self: unknown, args: unknown[]): unknown => {
      if (!observing && !isMuted()) {
        observing = true;
        try {
          observer(args, note);
        } finally {
          observing = false;
        }
      }
      return Reflect.apply(target, self, args);
    };
    Reflect.set(owner, name, new Proxy(original, { apply }));
  };
  for (const [name, observer] of Object.entries(OBSERVERS)) {
    wrap(fs, name, observer);
    wrap(fs, `${name}Sync`, observer);
    wrap(fs.promises, name, observer);
  }
  wrap(process, 'loadEnvFile', ([file], note) => read([file ?? '.env'], note));
  wrap(process, 'dlopen', at(1, 'read'));
}
