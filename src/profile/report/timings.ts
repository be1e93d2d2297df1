import { groupBy, rankBy, sum } from '../aggregate';
import type { Recording, Timing } from '../recording';
import { undoProfilesOf, type UndoProfile } from './undoing';

export interface PackageProfile {
  name: string;
  /** The test files that loaded it. */
  files: number;
  time: number;
}

export interface StatementProfile {
  sql: string;
  count: number;
  time: number;
}

export interface HookProfile {
  model: string;
  hook: string;
  count: number;
  time: number;
}

export interface TimingProfiles {
  packages: PackageProfile[];
  statements: StatementProfile[];
  hooks: HookProfile[];
  undoing: UndoProfile[];
}

export function timingProfilesOf(recordings: readonly Recording[]): TimingProfiles {
  const merged = (key: keyof NonNullable<Recording['timings']>): Timing[] => {
    const all = recordings.flatMap(({ timings }) => timings?.[key] ?? []);
    const totals = groupBy(all, ({ name }) => name).map((same) => ({
      name: same[0].name,
      count: sum(same, ({ count }) => count),
      time: sum(same, ({ time }) => time),
    }));
    return rankBy(totals, ({ time }) => time);
  };
  return {
    packages: merged('packages').map(({ name, count, time }) => ({ name, files: count, time })),
    statements: merged('statements').map(({ name, count, time }) => ({ sql: name, count, time })),
    hooks: merged('hooks').map(({ name, count, time }) => {
      const dot = name.lastIndexOf('.');
      return { model: name.slice(0, dot), hook: name.slice(dot + 1), count, time };
    }),
    undoing: undoProfilesOf(merged('undoing'), merged('resets')),
  };
}
