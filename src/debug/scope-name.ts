import type { Scope } from '../scope/scope';

/** A scope's name. That of a file is its path from `root`, and so the same on every machine. */
export function nameWithin(root: string, { name }: Scope): string {
  const [folder, path] = [`${root}/`, name].map((text) => text.replaceAll('\\', '/'));
  return path.startsWith(folder) ? path.slice(folder.length) : name;
}
