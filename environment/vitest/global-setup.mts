import { convertPathToPattern } from 'tinyglobby';
import type { TestProject } from 'vitest/node';
import { startRun, type Run } from '../../src/project/run/start-run.js';
import { vitestLauncher } from './launcher.js';
import { HANDOVER, type Handover } from './handover.js';

export default async function globalSetup(project: TestProject): Promise<() => Promise<void>> {
  const provide = project.provide as (key: string, value: Handover) => void;
  const { forceRerunTriggers } = project.vitest.config;
  let run: Run | undefined;

  // No test imports a factory, so Vitest's module graph cannot tell that an edit concerns them.
  const watch = (files: string[] = []): void => {
    const patterns = files.map((file) => convertPathToPattern(file));
    forceRerunTriggers.push(...patterns.filter((pattern) => !forceRerunTriggers.includes(pattern)));
  };
  const end = async (): Promise<void> => {
    await run?.end();
    run = undefined;
  };
  const start = async (): Promise<void> => {
    await end();
    try {
      run = await startRun(vitestLauncher(project));
    } catch (error) {
      if (!project.vitest.config.watch) throw error;
      watch((error as Partial<Run>).watched);
      return provide(HANDOVER, { failure: (error as Error).message });
    }
    if (run.advice) process.stderr.write(`${run.advice}\n`);
    watch(run.watched);
    provide(HANDOVER, { plan: run.plan });
  };

  await start();
  project.onTestsRerun(start);
  return end;
}
