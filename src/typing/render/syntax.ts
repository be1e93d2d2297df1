import path from 'node:path';

/** Unlike `localeCompare`, it gives one order on every machine. */
export function byCodeUnit(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

export function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\u0085\u2028\u2029]/g,
    (lineBreak) => `\\u${lineBreak.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function unionOf(names: Iterable<string>): string | undefined {
  return [...new Set(names)].sort(byCodeUnit).map(quoted).join(' | ') || undefined;
}

export function literalsOf(values: readonly (string | number)[]): string {
  const texts = values.filter((value) => typeof value === 'string');
  const numbers = values.filter((value) => typeof value === 'number');
  return [unionOf(texts) ?? [], ...numbers].flat().join(' | ') || 'never';
}

/** A name and its type. A member with no type is left out. */
export type Member = readonly [name: string, type: string | undefined];

/** Sorted by name. Of two members with one name, the first stays. */
function written(members: readonly Member[]): string[] {
  const typed = members.filter(([, type]) => type !== undefined);
  return [...new Map(typed.reverse())]
    .sort(([left], [right]) => byCodeUnit(left, right))
    .map(([name, type]) => `${/^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name)}: ${type}`);
}

export function objectOf(members: readonly Member[]): string | undefined {
  const parts = written(members);
  return parts.length === 0 ? undefined : `{ ${parts.join('; ')} }`;
}

export function interfaceOf(name: string, members: readonly Member[]): string[] {
  const parts = written(members);
  if (parts.length === 0) return [];
  return [`interface ${name} {`, ...parts.map((part) => `  ${part};`), '}'];
}

/** How `from` imports `file`, with the extension that every `moduleResolution` accepts. */
export function specifierOf(from: string, file: string, paths: typeof path = path): string {
  const relative = paths.relative(paths.dirname(from), file);
  const specifier = relative
    .split(paths.sep)
    .join('/')
    .replace(/\.([cm]?)[jt]sx?$/, '.$1js');
  return specifier.startsWith('../') || paths.isAbsolute(relative) ? specifier : `./${specifier}`;
}
