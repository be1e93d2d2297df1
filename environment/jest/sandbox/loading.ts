import { currentSession, loadsOnDemand } from '../../../src/project/session';
import type { Bridge } from '../bridge';

function mayLoadEarly(bridge: Bridge): boolean {
  const ours = require.resolve('../setup');
  if (bridge.config.setupFilesAfterEnv.some((file) => file !== ours)) return false;
  return !bridge.sources.preparesImports(bridge.testPath());
}

function setupFilesOf({ config }: Bridge): string[] {
  return [...config.setupFiles, ...config.setupFilesAfterEnv];
}

export function mockCalls(bridge: Bridge): string[] {
  return bridge.sources.mockCallsIn([bridge.testPath(), ...setupFilesOf(bridge)]);
}

function isWanted(bridge: Bridge): Promise<boolean> {
  // The sandbox's own, which knows the module name mapper.
  const { createRequire } = require('node:module') as typeof import('node:module');
  return bridge.sources.usesFactories(bridge.testPath(), setupFilesOf(bridge), (name, from) =>
    createRequire(from).resolve(name),
  );
}

/**
 * CommonJS factories load at their first use. Those that need an `await` load before the test file
 * where no mock or setup file could still come, and otherwise after it.
 */
export async function loadFactoriesAhead(
  bridge: Bridge,
  moment: 'before collection' | 'after collection',
): Promise<void> {
  const session = currentSession();
  if (!session?.plan) return;
  const onDemand = loadsOnDemand(session.plan, session.loader);
  // Once the file has imported its models, a later `resetModules` must not give factories others.
  const due =
    moment === 'after collection' ? !onDemand || bridge.sawOrm : !onDemand && mayLoadEarly(bridge);
  if (!due || !(await isWanted(bridge))) return;
  await (
    require('../../../src/project/autoload') as typeof import('../../../src/project/autoload')
  ).loadAhead();
}
