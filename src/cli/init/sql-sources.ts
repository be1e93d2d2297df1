// The project's dumps, and its folders of SQL.
import fs from 'node:fs';
import path from 'node:path';
import { convertPathToPattern } from 'tinyglobby';
import { isArchive } from '../../database/postgres/dump-file';
import type { ProjectSources, SchemaSource } from '../../orm/adoption';

const FEW = 3;
const DUMP_NAME = /^(schema|structure|dump)\.sql$/i;
const DUMP_HEAD = /^-- (PostgreSQL database dump|MySQL dump|MariaDB dump)/m;

function headOf(file: string): Buffer {
  const head = Buffer.alloc(65_536);
  const descriptor = fs.openSync(file, 'r');
  try {
    return head.subarray(0, fs.readSync(descriptor, head));
  } finally {
    fs.closeSync(descriptor);
  }
}

const byDepth = (one: string, other: string): number => one.length - other.length;

function migrationsAbove({ root }: ProjectSources, file: string): string | undefined {
  const found = /^.*?(^|[\\/])[^\\/]*migrat[^\\/]*(?=[\\/])/i.exec(path.relative(root, file));
  return found ? path.join(root, found[0]) : undefined;
}

/** Those with a usual name come first, and then whatever opens as a dump does. */
export function findDumps(project: ProjectSources): string[] {
  const files = project
    .files('**/*.{sql,pgsql,psql,dump,pgdump,backup,tar}')
    .filter((file) => !migrationsAbove(project, file))
    .sort(byDepth);
  const opensAsDump = (head: Buffer): boolean => isArchive(head) || DUMP_HEAD.test(`${head}`);
  const named = files.filter((file) => DUMP_NAME.test(path.basename(file)));
  const others = files.filter((file) => opensAsDump(headOf(file)));
  return [...new Set([...named, ...others])].slice(0, FEW);
}

/** Files run in order of name, where `10` comes before `2`. So numbers that are not padded get a glob for each width. */
function globsOf(folder: string, files: string[]): string[] {
  const names = files.map((file) => path.basename(file));
  const numbers = names.flatMap((name) => /^V?(\d{1,4})\D/.exec(name)?.[1] ?? []);
  const widths = [...new Set(numbers.map(({ length }) => length))].sort();
  const prefix = names.some((name) => name.startsWith('V')) ? 'V' : '';
  const patterns =
    widths.length > 1 && numbers.length === names.length
      ? widths.map((width) => `${prefix}${'[0-9]'.repeat(width)}[^0-9]*sql`)
      : ['*.sql'];
  return patterns.map((pattern) => `${folder}/${pattern}`);
}

export function sqlSources(project: ProjectSources, dumps: string[]): SchemaSource[] {
  const { root, shown } = project;
  const files = project.files('**/*.sql').filter((file) => !dumps.includes(file));
  const ofFolder = (folder: string, isDeep: boolean): SchemaSource => {
    const within = files.filter((file) =>
      isDeep ? file.startsWith(folder + path.sep) : path.dirname(file) === folder,
    );
    const isNested = within.some((file) => path.dirname(file) !== folder);
    const pattern =
      convertPathToPattern(path.relative(root, folder) || '.') + (isNested ? '/**' : '');
    // Postgrator's name for the half that undoes a migration.
    const undoing = within.some((file) => file.includes('.undo.')) ? ['!**/*.undo.*'] : [];
    const globs = [...globsOf(pattern, within), ...undoing];
    const words = `the SQL in ${shown(folder)}`;
    return { steps: [{ sql: globs.length > 1 ? globs : globs[0] }], words };
  };
  const foldersOf = (folders: (string | undefined)[]): string[] =>
    [...new Set(folders)]
      .filter((each) => each !== undefined)
      .sort(byDepth)
      .slice(0, FEW);

  const making = files.filter((file) => /\bcreate\s+table\b/i.test(`${headOf(file)}`));
  const migrations = foldersOf(making.map((file) => migrationsAbove(project, file)));
  // Such a folder may also hold queries, or a folder for each kind of database.
  const rest = foldersOf(making.map((file) => path.dirname(file))).filter(
    (folder) => !migrations.includes(folder) && !/^\d/.test(path.basename(folder)),
  );
  const lone = making.filter((file) => !migrationsAbove(project, file)).slice(0, FEW);
  const ofFile = (sql: string): SchemaSource => ({ steps: [{ sql }], words: shown(sql) });
  const hasSiblings = (file: string): boolean =>
    files.some((other) => other !== file && path.dirname(other) === path.dirname(file));
  return [
    ...migrations.map((folder) => ofFolder(folder, true)),
    ...dumps.map(ofFile),
    ...rest.map((folder) => ofFolder(folder, false)),
    ...lone.filter(hasSiblings).map(ofFile),
  ];
}
