import fs from 'node:fs';
import v8 from 'node:v8';
import type vm from 'node:vm';
import { CodeCache } from '../../fast-loading/code-cache';

/**
 * In a sandbox each read of a global goes through an interceptor, which costs far more than a
 * variable. These are passed in as variables. `Date`, timers and `process` are not, because tests
 * replace them.
 */
export const BUILT_INS = [
  ...['Object', 'Array', 'String', 'Number', 'Boolean', 'Symbol', 'Function', 'RegExp', 'Reflect'],
  ...[
    'Map',
    'Set',
    'WeakMap',
    'WeakSet',
    'Error',
    'TypeError',
    'Math',
    'JSON',
    'Buffer',
    'Promise',
  ],
];

// Only Jest's own loader can serve these.
const NEEDS_JEST = /\bimport\(|@jest\/globals|\brequire\.(cache|main)\b|\bmodule\.(parent|paths)\b/;

const scripts = new Map<string, vm.Script | undefined>();
const caches = new Map<string, CodeCache>();

function bodyOf(file: string): string | undefined {
  const source = fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  if (file.endsWith('.json')) return `module.exports = JSON.parse(${JSON.stringify(source)});`;
  return NEEDS_JEST.test(source) ? undefined : source;
}

/**
 * V8 keeps an ended file's realm for two more full collections, and grows the heap meanwhile, so a
 * long run takes gigabytes. Bytecode fits only the flags it was made under, so this comes before
 * any is read.
 */
function releaseEndedRealms(): void {
  v8.setFlagsFromString('--retain-maps-for-n-gc=0');
}

function compile(file: string, cacheDir: string): vm.Script | undefined {
  const body = bodyOf(file);
  if (body === undefined) return undefined;
  if (caches.size === 0) releaseEndedRealms();
  const cache = caches.get(cacheDir) ?? new CodeCache(cacheDir);
  caches.set(cacheDir, cache);
  const parameters = 'module, exports, require, __dirname, __filename';
  try {
    return cache.compile(`(${BUILT_INS}) => function (${parameters}) {${body}\n}`, file);
  } catch {
    // An ES module, which Jest transforms or explains.
    return undefined;
  }
}

/** A file's script, compiled once in each worker. Run in a sandbox, it gives that realm a new module. */
export function compiledOnce(file: string, cacheDir: string): vm.Script | undefined {
  if (!scripts.has(file)) scripts.set(file, compile(file, cacheDir));
  return scripts.get(file);
}

export function saveCompiled(): void {
  for (const cache of caches.values()) cache.save();
}
