// Says why the project is prepared again.
import path from 'node:path';
import { digest, type Snapshot } from './fingerprint';
import { PACKAGE_FOLDER } from './installed';

/** Four hexadecimal digits for each input: enough to tell which one changed, but not what it held. */
export type Marks = Record<string, string>;

const SHOWN = 3;

export function marksOf(snapshot: Snapshot): Marks {
  return Object.fromEntries([...snapshot].map(([key, state]) => [key, digest(state).slice(0, 4)]));
}

function describe(key: string, root: string, before?: string, after?: string): string {
  const [kind] = key.split(' ', 1);
  const name = key.slice(kind.length + 1);
  const verb = (gone: string, come: string): string => (!after ? gone : before ? 'changed' : come);
  if (kind === 'setting') return `${name} changed`;
  if (kind === 'variable') return `the variable ${name} ${verb('was unset', 'was set')}`;
  const [folder, packageName] = PACKAGE_FOLDER.exec(name) ?? [];
  if (folder === name && !packageName.startsWith('.')) return `the package ${packageName} changed`;
  return `${path.relative(root, name)} ${verb('was removed', 'was added')}`;
}

export function changesBetween(before: Marks, after: Marks, root: string): string[] {
  return Object.keys({ ...before, ...after })
    .filter((key) => before[key] !== after[key])
    .map((key) => describe(key, root, before[key], after[key]));
}

export function listChanges(changes: string[]): string {
  const distinct = [...new Set(changes)];
  const more = distinct.length > SHOWN ? `, and ${distinct.length - SHOWN} more` : '';
  return distinct.slice(0, SHOWN).join(', ') + more;
}
