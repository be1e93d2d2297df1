import type { TypeWriter } from '../../orm/model-types';
import { byCodeUnit, literalsOf, quoted, specifierOf } from './syntax';

export interface LoadedModule {
  file: string;
  exports: unknown;
}

/** Where a value is exported: a module, and the keys that lead to it. */
export interface Export {
  file: string;
  keys: readonly string[];
}

/** Reaches `exports.default.db.Ship`. */
const DEEPEST = 3;

function isObject(value: unknown): value is Record<string, unknown> {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/** A plain object or a module namespace, from any realm. */
function isHolder(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function read(holder: Record<string, unknown>, key: string): unknown {
  try {
    return holder[key];
  } catch {
    // A getter of the project's, or a binding that a circular import has not yet set.
    return undefined;
  }
}

/** The shortest way to each exported object, whatever the order in which the modules loaded. */
export function indexExports(modules: readonly LoadedModule[]): Map<unknown, Export> {
  const index = new Map<unknown, Export>();
  let level = [...modules]
    .sort((left, right) =>
      byCodeUnit(left.file.replaceAll('\\', '/'), right.file.replaceAll('\\', '/')),
    )
    .map(({ file, exports }) => ({ value: exports, file, keys: [] as string[] }));
  for (let depth = 0; depth <= DEEPEST; depth++) {
    level = level.flatMap(({ value, file, keys }) => {
      if (!isObject(value) || index.has(value)) return [];
      index.set(value, { file, keys });
      if (depth === DEEPEST || (depth > 0 && !isHolder(value))) return [];
      return Object.keys(value)
        .sort(byCodeUnit)
        .map((key) => ({ value: read(value, key), file, keys: [...keys, key] }));
    });
  }
  return index;
}

const importOf = (from: string, file: string): string =>
  `import(${quoted(specifierOf(from, file))})`;

/** The type of an export, reached key by key from its module. */
export function exportPath(from: string, place: Export | undefined): string | undefined {
  if (!place) return undefined;
  const module = `typeof ${importOf(from, place.file)}`;
  return place.keys.reduce((holder, key) => `At<${holder}, ${quoted(key)}>`, module);
}

export function typeWriter(from: string, exports: Map<unknown, Export>): TypeWriter {
  return {
    typeOf(value) {
      const way = exportPath(from, exports.get(value));
      return way && `Reached<${way}>["type"]`;
    },
    importOf: (file) => importOf(from, file),
    literals: literalsOf,
  };
}
