import type vm from 'node:vm';
import type { CodeCache } from './code-cache';

export const MODULE_PARAMETERS = ['exports', 'require', 'module', '__filename', '__dirname'];

const IMPORT_CALL = /(?<![\w$.])import\s*(\(|\/[/*]|\.(source|defer)\b)/g;
const BUILDS_CODE = /\b(eval|Function)\s*\(/g;
/** The start of a line, up to a place inside a comment. JSDoc names its types with `import()`. */
const IN_COMMENT = /^\s*(\/\/|\/?\*(?!\/)((?!\*\/).)*$)/;
/** Sequelize loads it, it is slow to compile, and the only code that it builds is a template's. */
const LODASH = /[\\/]lodash[\\/]lodash\.js$/;

function has(source: string, pattern: RegExp): boolean {
  return [...source.matchAll(pattern)].some(
    ({ index }) => !IN_COMMENT.test(source.slice(source.lastIndexOf('\n', index) + 1, index)),
  );
}

/** An `import()` is tied to the loader that compiled it, and on Node 20 bytecode loses that tie. */
function mayImport(source: string, file: string): boolean {
  return has(source, IMPORT_CALL) || (!LODASH.test(file) && has(source, BUILDS_CODE));
}

/**
 * A script that gives a CommonJS module's function, in whichever realm it is run. There is none for
 * a source that does not parse, which the runner explains or loads as an ES module. One that may
 * call `import()` gets what `importing` makes of it.
 */
export function compileModule(
  cache: CodeCache,
  source: string,
  file: string,
  parameters: readonly string[],
  importing?: (wrapped: string, file: string) => vm.Script,
): vm.Script | undefined {
  const wrapped = `(function (${parameters.join(', ')}) {\n${source}\n})`;
  try {
    return (
      cache.compile(wrapped, file, () => !mayImport(source, file)) ?? importing?.(wrapped, file)
    );
  } catch {
    return undefined;
  }
}
