import { randomUUID } from 'node:crypto';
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
  calls: RecordedCall[];
  children: RecordedScope[];
}

/** What a worker hands over for one test file. */
export interface Recording {
  file: RecordedScope;
  cascades: Cascade[];
}

// Taken before any test can spy on them.
const { mkdirSync, renameSync, writeFileSync } = fs;

export function saveRecording(folder: string, recording: Recording): void {
  const file = path.join(folder, randomUUID());
  mkdirSync(folder, { recursive: true });
  // A worker that is killed as it writes leaves no half of a recording.
  writeFileSync(file, JSON.stringify(recording));
  renameSync(file, `${file}.json`);
}

export function readRecordings(folder: string): Recording[] {
  return fs
    .readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8')) as Recording);
}
