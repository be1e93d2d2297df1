import fs from 'node:fs';
import path from 'node:path';
import type { Cascade } from './cascade';

/** A call of a helper that made rows in a test. */
export interface RecordedCall {
  /** The same for calls that make the same thing, in whichever test. */
  fingerprint: string;
  /** `create('post', 'draft', { author })` */
  label: string;
  rows: number;
  time: number;
}

/** What happened in a file, block or test. Only `time` includes the scopes inside it. */
export interface RecordedScope {
  kind: 'file' | 'block' | 'test';
  name: string;
  time: number;
  factoryTime: number;
  rows: number;
  /** The statements that no factory sent. */
  queries: number;
  /** Whether the database had a say after the first row: a query, or a factory that failed. */
  usedRows: boolean;
  /** Set if it used real commits: why, and the time spent on going real and putting back. */
  wentReal?: { reason: string; cost: number };
  calls: RecordedCall[];
  children: RecordedScope[];
}

export interface Timing {
  name: string;
  count: number;
  time: number;
}

/** The two names in the list of packages that are none. */
export const OWN_MODULES = '(your own modules)';
export const THE_RUNNER = '(the runner, and waiting)';

/** What a worker hands over for one test file. */
export interface Recording {
  file: RecordedScope;
  cascades: Cascade[];
  /** A hook's name is its model's, a dot and its type. */
  timings?: Record<'packages' | 'statements' | 'hooks' | 'undoing' | 'resets', Timing[]>;
}

const NAME = 'recording.json';

// Taken before any test can spy on them.
const { mkdtempSync, renameSync, writeFileSync } = fs;

export function saveRecording(folder: string, recording: Recording): void {
  // The system names it, because tests like to make random values and the time constant.
  const file = path.join(mkdtempSync(path.join(folder, 'file-')), NAME);
  // A worker that is killed as it writes leaves no half of a recording.
  writeFileSync(`${file}.part`, JSON.stringify(recording));
  renameSync(`${file}.part`, file);
}

export function readRecordings(folder: string): Recording[] {
  return fs
    .readdirSync(folder)
    .map((name) => path.join(folder, name, NAME))
    .filter((file) => fs.existsSync(file))
    .map((file) => JSON.parse(fs.readFileSync(file, 'utf8')) as Recording);
}
