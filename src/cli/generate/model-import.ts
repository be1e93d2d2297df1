import path from 'node:path';
import { isIdentifier, quoted } from '../../derive/source-text';
import type { Export } from '../../typing/render/export-index';
import { specifierOf } from '../../typing/render/syntax';

export interface Style {
  language: 'ts' | 'js';
  moduleSystem: 'esm' | 'cjs';
  extensionInImports: boolean;
}

/** The line that brings a model into a file, and the name that it has there. */
export interface ModelImport {
  line: string;
  binding: string;
}

const reserved = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new
  null package private protected public return static super switch this throw true try typeof
  undefined var void while with yield module exports require Buffer Date String
  association defineFactory sequence`.split(/\s+/),
);

export function canBind(name: string): boolean {
  return isIdentifier(name) && !reserved.has(name);
}

export function importLine(names: string, from: string, { moduleSystem }: Style): string {
  return moduleSystem === 'esm'
    ? `import ${names} from ${quoted(from)};`
    : `const ${names} = require(${quoted(from)});`;
}

export function specifier(from: string, file: string, { extensionInImports }: Style): string {
  const full = specifierOf(from, file, path);
  if (extensionInImports || !full.endsWith('.js')) return full;
  return full.replace(/(?<=[^.])\/index\.js$|\.js$/, '');
}

/** `undefined` when the model is better found by its name. */
export function modelImport(
  from: string,
  name: string,
  place: Export | undefined,
  style: Style,
): ModelImport | undefined {
  // Under `strict`, importing JavaScript that has no declarations is an error.
  if (!place || (style.language === 'ts') !== /\.[cm]?tsx?$/.test(place.file)) return undefined;
  const source = specifier(from, place.file, style);
  const isEsm = style.moduleSystem === 'esm';
  const whole = isEsm ? place.keys[0] === 'default' : place.keys.length === 0;
  const [first, ...rest] = place.keys;
  if (isEsm && first === undefined) return undefined;
  if (!isEsm && first === 'default') return undefined;
  // What an object of models holds is seldom typed, so going through it would gain nothing.
  if (rest.length > 0) return undefined;
  const binding = whole ? name : first;
  if (!canBind(binding)) return undefined;
  return { line: importLine(whole ? binding : `{ ${binding} }`, source, style), binding };
}
