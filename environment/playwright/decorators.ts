// Playwright's compiler knows only the standard decorators, and emits no types for them. The models
// of TypeORM and sequelize-typescript need TypeScript's older kind, so the project's own TypeScript
// compiles the files that have any. This module is also the hook of Node's loader for ES modules.
import fs from 'node:fs';
import Module, { createRequire, type LoadHook } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { getTsconfig } from 'get-tsconfig';
import { isInstalled } from '../../src/project/prepare/inputs';
import { FactoryError } from '../../src/support/factory-error';
import { nodesOf, parseSource } from '../../src/support/syntax-tree';
import { isCommonJs } from '../is-commonjs';

type TypeScript = typeof import('typescript');

const tsconfigs = new Map();

function settingsFor(file: string): object | undefined {
  const settings = getTsconfig(file, 'tsconfig.json', tsconfigs)?.config.compilerOptions;
  return settings?.experimentalDecorators ? settings : undefined;
}

function typeScriptFor(file: string): TypeScript {
  try {
    const typescript = createRequire(file)('typescript') as Partial<TypeScript>;
    if (typescript.transpileModule) return typescript as TypeScript;
  } catch {
    // Reported below.
  }
  throw new FactoryError(
    `Playwright cannot compile the decorators of ${file}. For factory-jest to do that, run ` +
      '`npm install --save-dev typescript@6`.',
  );
}

function hasDecorator(source: string, file: string): boolean {
  if (!/(?<!['"])@/.test(source)) return false;
  const program = parseSource(source, file);
  // TypeScript also takes a decorator after `export`, which this parser does not.
  return !program || nodesOf(program).some(({ type }) => type === 'Decorator');
}

/** Gives nothing for a file that Playwright can compile. */
function compiled(file: string, format: 'commonjs' | 'esnext'): string | undefined {
  const settings = /\.[cm]?ts$/.test(file) && !isInstalled(file) && settingsFor(file);
  const source = settings && fs.readFileSync(file, 'utf8');
  if (!source || !hasDecorator(source, file)) return undefined;
  const typescript = typeScriptFor(file);
  const own = { module: format, inlineSourceMap: true, sourceMap: false, noEmit: false };
  const { options } = typescript.convertCompilerOptionsFromJson({ ...settings, ...own }, '.');
  return typescript.transpileModule(source, { compilerOptions: options, fileName: file })
    .outputText;
}

export const load: LoadHook = (url, context, next) => {
  const file = url.startsWith('file:') && fileURLToPath(url);
  const source = file && /ts$/.test(file) && !isCommonJs(file) && compiled(file, 'esnext');
  return source ? { format: 'module', source, shortCircuit: true } : next(url, context);
};

let isHooked = false;

/** Call it after Playwright has set its own hooks, so that these come first. */
export function compileDecorators(root: string): void {
  if (isHooked || !settingsFor(path.join(root, 'any.ts'))) return;
  isHooked = true;
  for (const extension of ['.ts', '.cts']) {
    const next = require.extensions[extension]!;
    require.extensions[extension] = (module, file) => {
      const source = isCommonJs(file) && compiled(file, 'commonjs');
      return source
        ? Reflect.get(module, '_compile').call(module, source, file)
        : next(module, file);
    };
  }
  // Playwright uses the newer way where Node has it, and its hooks would come before the older's.
  const { registerHooks } = Module as { registerHooks?(hooks: object): void };
  if (registerHooks) registerHooks({ load });
  else Module.register(pathToFileURL(__filename));
}
