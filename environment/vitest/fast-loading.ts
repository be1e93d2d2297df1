// Vitest starts a worker for each test file, where Node finds and compiles Sequelize's and this
// package's several hundred files again. Node still loads them, into `require.cache`, but from
// cached bytecode and without a search.
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { realmState } from '../../src/support/realm-state';
import { CodeCache } from '../fast-loading/code-cache';
import { PROJECT_PACKAGES } from '../fast-loading/packages';

/** The two steps of Node's CommonJS loader that are wrapped here. */
interface NodeLoader {
  _resolveFilename(name: string, parent?: Module, ...rest: unknown[]): string;
  prototype: { _compile(this: Module, source: string, file: string, format?: string): unknown };
}

// A script of ours has no `import()`, and its `require` has only `resolve`.
const NEEDS_NODE = /\bimport\(|\brequire\.(?!resolve\()/;

const loader = Module as unknown as NodeLoader;
const state = realmState<{ cache?: CodeCache }>('vitest-fast-loading', () => ({}));

function compileThrough(cache: CodeCache): void {
  const { _compile } = loader.prototype;
  const scriptOf = (source: string, file: string): vm.Script | undefined => {
    if (!PROJECT_PACKAGES.byPath.test(file) || NEEDS_NODE.test(source)) return undefined;
    const parameters = 'module, exports, require, __dirname, __filename';
    try {
      return cache.compile(`(function (${parameters}) {${source}\n})`, file);
    } catch {
      // An ES module, which Node loads or explains.
      return undefined;
    }
  };
  loader.prototype._compile = function (source, file, format) {
    const script = format === 'module' ? undefined : scriptOf(source, file);
    if (!script) return _compile.call(this, source, file, format);
    const require = (name: string): unknown => this.require(name);
    require.resolve = (...args: [string]): string => createRequire(file).resolve(...args);
    const { exports } = this;
    return script
      .runInThisContext()
      .call(exports, this, exports, require, path.dirname(file), file);
  };
}

/** The cache knows only real paths of CommonJS files, so a hit leaves no link to follow. */
function resolveThrough(cache: CodeCache): void {
  const { _resolveFilename } = loader;
  loader._resolveFilename = function (name, parent, ...rest) {
    if (
      /^\.\.?\/.*[^./]$/.test(name) &&
      parent?.filename &&
      cache.has(parent.filename) &&
      !rest[1]
    ) {
      const file = path.join(parent.path, name.endsWith('.js') ? name : `${name}.js`);
      if (cache.has(file) && fs.existsSync(file)) return file;
    }
    return _resolveFilename.call(this, name, parent, ...rest);
  };
}

export function startFastLoading(cacheDir: string): void {
  // The vm pools have a module loader of their own.
  if (state.cache || vm.runInThisContext('Object') !== Object) return;
  state.cache = new CodeCache(cacheDir);
  compileThrough(state.cache);
  resolveThrough(state.cache);
}

export function saveCompiled(): void {
  state.cache?.save();
}
