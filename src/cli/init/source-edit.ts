import fs from 'node:fs';

/** A config's source with its comments blanked out, so that offsets still hold. */
export function withoutComments(source: string): string {
  const tokens =
    /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`)|\/\/.*|\/\*[\s\S]*?\*\//g;
  return source.replace(tokens, (token, text?: string) => text ?? token.replace(/\S/g, ' '));
}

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
  const added =
    indent === undefined
      ? `${space}${entry},${space ? '' : ' '}`
      : `${lineEnding(source)}${indent}${entry},`;
  return source.slice(0, offset) + added + rest;
}

/** Reads a config for editing. Writing `source` back gives the same bytes, or it is not offered. */
export function readForEdit(file: string): string | undefined {
  const bytes = fs.readFileSync(file);
  const source = bytes.toString('utf8');
  return Buffer.from(source).equals(bytes) ? source : undefined;
}
