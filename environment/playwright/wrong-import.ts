// Playwright's own `test` has none of our fixtures, so no server would answer it. The config reaches
// every test, though, and Playwright takes a function in `use` for a fixture. Should that stop
// holding, such a test still fails, at a port where nothing listens.
import path from 'node:path';
import type { PlaywrightTestConfig, TestInfo } from '@playwright/test';
import { SuiteError } from '../../src/project/run/suite-error';
import { currentWorker } from './worker';

type Use = PlaywrightTestConfig['use'];

/** Any option would do. Every test and hook reads this one, and few files set it. */
export function refusingPlainTest(own: Use, inherited: Use): Use {
  const given = own?.serviceWorkers ?? inherited?.serviceWorkers;
  const option = async (
    { serviceWorkers }: { serviceWorkers: unknown },
    use: (value: unknown) => Promise<void>,
    info: TestInfo,
  ): Promise<void> => {
    const { hasStarted, scopes } = currentWorker();
    if (hasStarted) return scopes.withinFile(info, () => use(given ?? serviceWorkers));
    throw new SuiteError(
      `${path.relative(process.cwd(), info.file)} has its \`test\` from '@playwright/test', which gets ` +
        'no server and undoes nothing. In that file, or where you extend `test`, write:\n\n' +
        "  import { expect, test } from 'factory-jest/playwright';\n",
    );
  };
  return { ...own, serviceWorkers: option as never };
}
