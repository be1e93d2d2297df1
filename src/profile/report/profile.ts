import path from 'node:path';
import { rankBy, sum } from '../aggregate';
import { mergeCascades, totalOf, type Cascade } from '../cascade';
import type { RecordedScope, Recording } from '../recording';
import { factoriesOf, type FactoryProfile } from './factories';
import { repeatedSetupOf, testsIn, type RepeatedSetup } from './repeated-setup';
import { timingProfilesOf, type TimingProfiles } from './timings';

export interface TestProfile {
  file: string;
  name: string;
  rows: number;
  queries: number;
  factoryTime: number;
  time: number;
}

export interface FileProfile {
  file: string;
  tests: number;
  rows: number;
  /** Setup files, imports and `describe` bodies. */
  loadTime: number;
  /** Tests and hooks. */
  testTime: number;
  factoryTime: number;
}

/** A test, or a block or file by its hooks or its loading, that used real commits. */
export interface RealProfile {
  file: string;
  kind: RecordedScope['kind'];
  name: string;
  reason: string;
  cost: number;
}

/** The content of profile.json. Times are in milliseconds, and each list has its worst first. */
export interface Profile extends TimingProfiles {
  version: 1;
  /** Whether the runner succeeded. */
  passed: boolean;
  totals: Omit<FileProfile, 'file'> & {
    files: number;
    records: number;
    asAssociation: number;
    sqlTime: number;
    undoTime: number;
  };
  factories: FactoryProfile[];
  tests: TestProfile[];
  couldBuild: TestProfile[];
  repeatedSetup: ({ file: string } & RepeatedSetup)[];
  wentReal: RealProfile[];
  files: FileProfile[];
  cascades: Cascade[];
}

/** Stands for the loading and the hooks that a runner shares among all files. */
const SHARED = '(all files)';

function factoryTimeIn(scope: RecordedScope): number {
  return scope.factoryTime + sum(scope.children, factoryTimeIn);
}

function fileProfileOf({ file, cascades }: Recording): FileProfile {
  const testTime = file.factoryTime + sum(file.children, ({ time }) => time);
  return {
    file: file.name,
    tests: testsIn(file).length,
    rows: totalOf(cascades, 'rows'),
    loadTime: file.time - testTime,
    testTime,
    factoryTime: factoryTimeIn(file),
  };
}

function testProfiles(
  files: RecordedScope[],
  only: (test: RecordedScope) => boolean,
): TestProfile[] {
  return files.flatMap((file) =>
    testsIn(file)
      .filter(only)
      .map(({ name, rows, queries, factoryTime, time }) => {
        return { file: file.name, name, rows, queries, factoryTime, time };
      }),
  );
}

function realProfiles(file: string, scope: RecordedScope): RealProfile[] {
  const { kind, name, wentReal, children } = scope;
  const inside = children.flatMap((child) => realProfiles(file, child));
  return wentReal ? [{ file, kind, name, ...wentReal }, ...inside] : inside;
}

/** Merges what all workers recorded. Files are named from `root`. */
export function mergeRecordings(
  recorded: readonly Recording[],
  { root, passed }: { root: string; passed: boolean },
): Profile {
  const recordings = recorded
    .map(({ file, cascades }) => {
      const name = path.relative(root, file.name).replaceAll(path.sep, '/') || SHARED;
      return { file: { ...file, name }, cascades };
    })
    .sort((a, b) => a.file.name.localeCompare(b.file.name, 'en'));
  const scopes = recordings.map(({ file }) => file);
  const cascades = mergeCascades(recordings.flatMap((recording) => recording.cascades));
  const factories = factoriesOf(cascades);
  const files = recordings.map(fileProfileOf);
  const couldBuild = testProfiles(scopes, ({ rows, usedRows }) => rows > 0 && !usedRows);
  const repeatedSetup = scopes.flatMap((scope) =>
    repeatedSetupOf(scope).map((setup) => ({ file: scope.name, ...setup })),
  );
  const timings = timingProfilesOf(recorded);
  return {
    version: 1,
    passed,
    totals: {
      files: files.filter(({ file }) => file !== SHARED).length,
      tests: sum(files, ({ tests }) => tests),
      records: sum(factories, ({ count }) => count),
      asAssociation: sum(factories, ({ asAssociation }) => asAssociation),
      rows: sum(files, ({ rows }) => rows),
      loadTime: sum(files, ({ loadTime }) => loadTime),
      testTime: sum(files, ({ testTime }) => testTime),
      factoryTime: sum(files, ({ factoryTime }) => factoryTime),
      undoTime: sum(timings.undoing, ({ time }) => time),
      sqlTime: sum(timings.statements, ({ time }) => time),
    },
    factories,
    tests: rankBy(
      testProfiles(scopes, () => true),
      ({ rows }) => rows,
    ),
    couldBuild: rankBy(couldBuild, ({ factoryTime }) => factoryTime),
    repeatedSetup: rankBy(repeatedSetup, ({ saving }) => saving),
    wentReal: rankBy(
      scopes.flatMap((scope) => realProfiles(scope.name, scope)),
      ({ cost }) => cost,
    ),
    files: rankBy(files, ({ loadTime, testTime }) => loadTime + testTime),
    cascades,
    ...timings,
  };
}

/** Times keep their microseconds and lose the noise below. */
export function renderJson(profile: Profile): string {
  const round = (_key: string, value: unknown): unknown =>
    typeof value === 'number' ? Math.round(value * 1000) / 1000 : value;
  return `${JSON.stringify(profile, round, 2)}\n`;
}
