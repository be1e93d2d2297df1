import fs from 'node:fs';
import vm from 'node:vm';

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

function compile(file: string): vm.Script | undefined {
  const source = fs.readFileSync(file, 'utf8');
  if (NEEDS_JEST.test(source)) return undefined;
  const parameters = 'module, exports, require, __dirname, __filename';
  try {
    return new vm.Script(`(${BUILT_INS}) => function (${parameters}) {${source}\n}`, {
      filename: file,
    });
  } catch {
    // An ES module, which Jest transforms or explains.
    return undefined;
  }
}

/** A file's script, compiled once in each worker. Run in a sandbox, it gives that realm a new module. */
export function compiledOnce(file: string): vm.Script | undefined {
  if (!scripts.has(file)) scripts.set(file, compile(file));
  return scripts.get(file);
}
