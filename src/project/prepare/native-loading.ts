// What Node and Vite load, or look for, without calling any function of `fs` that can be watched.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { callsIn, nodesOf, parseSource, textOf } from '../../support/syntax-tree';
import { foldersOfGlob } from './watch-files';

/** Every file that V8 has compiled in this thread. No other list has Node's ES modules. */
export function compiledFiles(): string[] {
  const files = Object.keys(require.cache);
  if (!process.features.inspector) return files;
  const session = new (require('node:inspector') as typeof import('node:inspector')).Session();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { url } }) => {
    if (url.startsWith('file:///')) files.push(fileURLToPath(url));
  });
  // In the same thread, the answer comes at once.
  session.post('Debugger.enable');
  session.disconnect();
  return files;
}

/** Reports each `require` for which Node finds no file. */
export function watchFailedRequires(note: (from: string, name: string) => void): void {
  type Resolve = (name: string, parent?: Module, ...rest: unknown[]) => string;
  const loader = Module as unknown as { _resolveFilename: Resolve };
  const { _resolveFilename } = loader;
  loader._resolveFilename = function (name, parent, ...rest) {
    try {
      return _resolveFilename.call(this, name, parent, ...rest);
    } catch (error) {
      if (parent?.filename) note(parent.filename, name);
      throw error;
    }
  };
}

/** Vite's globs may start at an alias or at its root. The files that they loaded show where that is. */
function foldersOfViteGlob(glob: string, from: string, loaded: string[]): string[] {
  if (glob.startsWith('.')) return foldersOfGlob(glob, path.dirname(from));
  const rest = glob.slice(glob.indexOf('/') + 1);
  const fixed = path.normalize(`/${rest.replace(/[^/]*([*?[{(].*)?$/, '')}`);
  const starts =
    fixed === path.sep
      ? loaded.map((file) => path.dirname(file))
      : loaded.filter((file) => file.includes(fixed)).map((file) => file.split(fixed)[0]);
  return [...new Set(starts)].flatMap((start) => foldersOfGlob(rest, start));
}

/**
 * Another process or thread answers `import()` and `import.meta.glob`, so these are read off the
 * source. Vite takes only literals for its globs.
 */
export function importsIn(modules: string[]): { folders: string[]; sought: string[] } {
  const found = { folders: [] as string[], sought: [] as string[] };
  for (const file of modules.filter((file) => /\.[cm]?[jt]sx?$/.test(file))) {
    const source = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
    // Most modules have neither, and need not be parsed.
    if (!/\bimport\s*[(.]/.test(source)) continue;
    for (const { name, args } of callsIn(nodesOf(parseSource(source, file)))) {
      if (name !== 'import' && name !== 'import.meta.glob') continue;
      const literals = args[0]?.type === 'ArrayExpression' ? args[0].elements : [args[0]];
      for (const text of literals.flatMap((literal) => textOf(literal) ?? [])) {
        if (name === 'import.meta.glob' && !text.startsWith('!'))
          found.folders.push(...foldersOfViteGlob(text, file, modules));
        else if (text.startsWith('.')) found.sought.push(path.resolve(path.dirname(file), text));
      }
    }
  }
  return found;
}
