// Loads what Jest's `require` cannot. It is a file of its own, since such code gets no cached bytecode.
import type { Bridge } from '../bridge';

export function importModule(file: string): Promise<unknown> {
  return import(file);
}

export function evaluateTranspiled(bridge: Bridge, file: string): unknown {
  const local = (require('node:module') as typeof import('node:module')).createRequire(file);
  const module = { exports: {} };
  const evaluate = new Function(
    'module',
    'exports',
    'require',
    'jitiImport',
    '__filename',
    '__dirname',
    bridge.transpile(file),
  );
  evaluate(
    module,
    module.exports,
    local,
    async (name: string) => local(name),
    file,
    require('node:path').dirname(file),
  );
  return module.exports;
}
