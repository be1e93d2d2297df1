// What Playwright's main process tells its workers, in a file that a variable names. Workers of
// setup projects add what they have left behind.
import fs from 'node:fs';
import writeFileAtomic from 'write-file-atomic';
import { digest } from '../../src/database/store/names';
import { SuiteError } from '../../src/project/run/suite-error';
import type { Plan } from '../../src/project/session';

const VARIABLE = 'FACTORY_JEST_PLAYWRIGHT';

/** What the global setup, or one worker of a setup project, has left for those after it. */
export interface Stage {
  /** The global setup has none. */
  project?: string;
  /** For each template, by its name, the database that copies are made of in its place. */
  databases: Record<string, string>;
  sequences: Record<string, number>;
  /** Those that its servers had, which a stored login or a variable may still name. */
  ports: ServerPorts;
}

/** One for each server, in the config's order. */
export type ServerPorts = (number | null)[];

export interface Handover {
  plan: Plan;
  configuredPorts: ServerPorts;
  /** The variables that the tests have only because a server has them, with their earlier values. */
  borrowed: Record<string, string | null>;
  stages: Stage[];
  /** Set in UI mode, where a server may be mended while the run goes on. */
  isInteractive: boolean;
}

export const handoverFile = (): string | undefined => process.env[VARIABLE];

export function readHandover(): Handover {
  return JSON.parse(fs.readFileSync(handoverFile()!, 'utf8')) as Handover;
}

export function writeHandover(handover: Handover, file = handoverFile()!): void {
  writeFileAtomic.sync(file, JSON.stringify(handover), { fsync: false });
  process.env[VARIABLE] = file;
}

/** Playwright replaces a worker after each failure. Those that follow need not wait for the same one. */
export async function startingOnce(project: string, start: () => Promise<void>): Promise<void> {
  const file = `${handoverFile()}.${digest(project, 8)}.failure`;
  const failure = fs.existsSync(file) && fs.readFileSync(file, 'utf8');
  if (failure) throw Object.assign(new SuiteError(failure), { stack: '' });
  await start().catch((error: Error) => {
    if (!readHandover().isInteractive) fs.writeFileSync(file, error.message);
    throw error;
  });
}
