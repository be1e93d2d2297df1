import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { TRIAL_VARIABLE } from '../../database/outside/trial';
import type { Target } from '../../database/store/types';

/**
 * Runs work whose processes can write to no database but the project's. Gives the others that they
 * logged in to, in order.
 */
export async function watchingLogins<Result>(
  work: () => Promise<Result>,
): Promise<{ result: Result; logins: Target[] }> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'factory-jest-init-'));
  const file = (process.env[TRIAL_VARIABLE] = path.join(folder, 'logins'));
  try {
    fs.writeFileSync(file, '');
    const result = await work();
    const lines = new Set(fs.readFileSync(file, 'utf8').split('\n').filter(Boolean));
    return { result, logins: [...lines].map((line) => JSON.parse(line) as Target) };
  } finally {
    delete process.env[TRIAL_VARIABLE];
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
