import type vm from 'node:vm';
import type { CodeCache } from './code-cache';

export const MODULE_PARAMETERS = ['exports', 'require', 'module', '__filename', '__dirname'];

const IMPORT_CALL = /(?<![\w$.])import\s*(\(|\/[/*]|\.(source|defer)\b)/g;
/** The start of a line, up to a place inside a comment. JSDoc names its types with `import()`. */
const IN_COMMENT = /^\s*(\/\/|\/?\*(?!\/)((?!\*\/).)*$)/;

function callsImport(source: string): boolean {
  if (!source.includes('import')) return false;
  return [...source.matchAll(IMPORT_CALL)].some(
    ({ index }) => !IN_COMMENT.test(source.slice(source.lastIndexOf('\n', index) + 1, index)),
  );
}

/**
 * A script that gives a CommonJS module's function, in whichever realm it is run. There is none for
 * what only the runner's own loader can serve: an `import()`, which is tied to the loader that
 * compiled it, and a source that does not parse, which that loader explains or loads as an ES module.
 */
export function compileModule(
  cache: CodeCache,
  source: string,
  file: string,
  parameters: readonly string[],
): vm.Script | undefined {
  if (callsImport(source)) return undefined;
  try {
    return cache.compile(`(function (${parameters.join(', ')}) {\n${source}\n})`, file);
  } catch {
    return undefined;
  }
}
