import { BaseSequencer } from 'vitest/node';

/** Files that install packages, compile TypeScript or launch many runners, however short they are. */
const SLOW = [/\/test\/package\//, /\/test\/(cli|examples|layouts|runners|types)\//];

function rank({ moduleId }) {
  const at = SLOW.findIndex((pattern) => pattern.test(moduleId));
  return at < 0 ? SLOW.length : at;
}

/** A new clone has no record of durations, and a slow file that starts last leaves cores idle. */
export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}
