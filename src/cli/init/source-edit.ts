import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { STRING, withoutComments } from '../../support/without-comments';

/** The offset after the one match of `pattern`. With none or several, an edit would be a guess. */
export function afterOnly(code: string, pattern: RegExp): number | undefined {
  const matches = [...code.matchAll(new RegExp(pattern, 'g'))];
  return matches.length === 1 ? matches[0].index + matches[0][0].length : undefined;
}

/** The offset just inside the object that a config file exports. */
export function insideExportedObject(code: string): number | undefined {
  const exported = String.raw`(?:module\.exports\s*=|export\s+default)\s*`;
  const opening = String.raw`(?:defineConfig\(\s*)?\{`;
  const name = new RegExp(String.raw`${exported}([\w$]+)\s*;?\s*$`, 'm').exec(code)?.[1];
  const declared = String.raw`(?:const|let|var)\s+${name?.replaceAll('$', '\\$')}\s*(?::[^=]+)?=\s*`;
  return afterOnly(code, new RegExp((name ? declared : exported) + opening));
}

/** The top level of the object that opens at `offset`, with all that is nested in it blanked out. */
export function topLevelOf(code: string, offset: number): string {
  let depth = 0;
  let top = '';
  for (const [token] of code.slice(offset).matchAll(new RegExp(`${STRING}|[^]`, 'g'))) {
    if (/^[}\])]$/.test(token) && --depth < 0) break;
    top += depth === 0 ? token : ' '.repeat(token.length);
    if (/^[{[(]$/.test(token)) depth++;
  }
  return top;
}

export function lineEnding(source: string): string {
  return source.includes('\r\n') ? '\r\n' : '\n';
}

/** Adds a first entry to the object or array that opens at `offset`, in the layout of the others. */
export function insertEntry(source: string, offset: number, entry: string): string {
  const rest = source.slice(offset);
  const space = /^\s*/.exec(rest)?.[0] ?? '';
  if (/^\s*[}\]]/.test(rest)) {
    const padding = rest[space.length] === '}' ? ' ' : '';
    return source.slice(0, offset) + padding + entry + padding + rest.slice(space.length);
  }
  const indent = /\n([ \t]*)$/.exec(space)?.[1];
  // JSON takes comments here, but no comma after the last entry.
  const isLast = entry.startsWith('"') && /^\s*[}\]]/.test(withoutComments(rest));
  const comma = isLast ? '' : ',';
  const added =
    indent === undefined
      ? `${space}${entry}${comma}${space ? '' : ' '}`
      : `${lineEnding(source)}${indent}${entry}${comma}`;
  return source.slice(0, offset) + added + rest;
}

/** Reads a config for editing. `save` keeps every byte that the edit left alone, in any code page. */
export function readForEdit(file: string): { source: string; save(edited: string): void } {
  const bytes = fs.readFileSync(file);
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  return {
    source: bytes.toString(encoding),
    save: (edited) => fs.writeFileSync(file, edited, encoding),
  };
}
