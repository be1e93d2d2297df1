import { seedInUse } from '../../../src/debug/faker';
import { replayLine } from '../../../src/debug/variables';
import { watched } from '../../../src/orm/orms';
import { endConnections } from '../../../src/project/connections';
import { originScope } from '../../../src/scope/stack';
import { noteIsolatedModules, noteModuleReset } from '../../../src/support/module-generation';
import { realmState } from '../../../src/support/realm-state';
import { installHelpers } from '../../helpers';
import { TestFile } from '../../test-file';
import type { TestState } from '../bridge';
import { findBridge, openSession } from './session';

export type Block = TestState['rootDescribeBlock'];
export type Test = Block['tests'][number];

export interface Started {
  /** The preparing process has no scopes but lint's. */
  file?: TestFile<Block | Test>;
}

function refuseInTests(orm: string): void {
  if (originScope()) watched.find(({ title }) => title === orm)?.loading.refuseUnredirected?.();
}

/** Opens the file's scope and defines the globals, once, before any of the project's code. */
export function startTestFile(): Started {
  return realmState<Started>('jest-file', () => {
    const bridge = findBridge();
    installHelpers(() => require('../../../src'));
    bridge.onReset = noteModuleReset;
    bridge.onIsolate = noteIsolatedModules;
    bridge.onOutsideStatement = refuseInTests;
    if (bridge.preparing) {
      bridge.preparing.tracker.start(process);
      return {};
    }
    const file = new TestFile<Block | Test>(bridge.testPath(), (node) => node.parent);
    // Jest sends no event for a file that fails as it loads, but it does tear the environment down.
    bridge.onEnd = () => {
      const seed = file.collecting && seedInUse();
      if (seed) process.stderr.write(`${bridge.testPath()} failed to load. ${replayLine(seed)}\n`);
      return file.end().finally(endConnections);
    };
    return { file };
  });
}

/** Comes before the project's own setup files, which may already load an ORM. */
export async function startEarly(): Promise<void> {
  await findBridge().ready();
  openSession();
  startTestFile();
}
