// A data source may list its entities, subscribers and migrations by glob. TypeORM would import those
// past the runner, which gives other classes than the tests have, or none from TypeScript.
import type { DataSource } from 'typeorm';
import { fs, path } from '../../database/builtins';
import { remember } from '../../factory/values';
import { loading } from '../loading';
import { isEntitySchema } from './internals';

export type List = 'entities' | 'subscribers' | 'migrations';

/** Such as `dist/users/*.entity.js`, with `.{js,ts}` or `{.ts,.js}` for its ending too. */
const BUILT = /^(?:\.\/)?(?:dist|build|out)\/(.*?)(?:\.js|\.?\{[.,jts]+\})$/;

function filesAt(glob: string): string[] {
  const { globSync } = require('tinyglobby') as typeof import('tinyglobby');
  return globSync(glob, { absolute: true, ignore: ['**/*.d.ts', '**/*.{spec,test}.*'] })
    .filter((file) => /\.[cm]?[jt]s$/.test(file))
    .map((file) => path.normalize(file))
    .sort();
}

/** Tests import the TypeScript that a build was made from, which may also be newer than the build. */
function sourcesAt(glob: string): string[] {
  const within = fs.existsSync('tsconfig.json') ? BUILT.exec(glob)?.[1] : undefined;
  for (const folder of within ? ['src/', ''] : []) {
    const files = filesAt(`${folder}${within}.ts`);
    if (files.length > 0) return files;
  }
  return filesAt(glob);
}

const found = new Map<string, string[]>();

/** As TypeORM has it, a relative glob starts where the process was started. */
export const filesOf = (glob: string): string[] =>
  remember(found, glob, () => sourcesAt(glob.replaceAll('\\', '/')));

export const entriesOf = (source: DataSource, list: List): unknown[] =>
  Object.values(source.options[list] ?? {});

export const filesIn = (entries: readonly unknown[]): string[] =>
  entries.flatMap((entry) => (typeof entry === 'string' ? filesOf(entry) : []));

export function classesIn(exported: unknown, seen = new Set<unknown>()): unknown[] {
  if (seen.has(exported)) return [];
  seen.add(exported);
  if (typeof exported === 'function' || isEntitySchema(exported)) return [exported];
  if (typeof exported !== 'object' || exported === null) return [];
  return Object.values(exported).flatMap((value) => classesIn(value, seen));
}

/** With each glob replaced by what its modules export, as far as those are loaded. */
export function loadedEntries(entries: readonly unknown[]): unknown[] {
  return entries.flatMap((entry) => {
    if (typeof entry !== 'string') return [entry];
    const files = filesOf(entry);
    if (!files.every((file) => loading.modules.has(file))) return [entry];
    return classesIn(files.map((file) => loading.modules.get(file)));
  });
}

export async function loadEntries(entries: readonly unknown[]): Promise<unknown[]> {
  if (loading.load)
    for (const file of filesIn(entries)) loading.modules.set(file, await loading.load(file));
  return loadedEntries(entries);
}
