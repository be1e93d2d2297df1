// npm test [-- --quick | --complete] [Vitest's arguments]
import { nodeForVitest5 } from '../test/layouts/toolchains.mjs';
import { BROWSER_LEFT_OUT, chromiumPath } from '../test/profile/browser.mjs';
import { knownServers } from '../test/support/dialects.mjs';
import { ensureReady, ensureToolchains, run } from './ensure-ready.mjs';
import { quickTests } from './quick-tests.mjs';

const flags = process.argv.slice(2);
const [quick, complete] = ['--quick', '--complete'].map((flag) => flags.includes(flag));
const args = flags.filter((flag) => !/^--(quick|complete)$/.test(flag));
if (quick) {
  for (const { variable } of knownServers) delete process.env[variable];
  args.unshift(...quickTests());
}

ensureReady();
// The other versions and frameworks are a large download, which only the layouts need.
const paths = args.filter((arg) => /^[^-].*[\\/]/.test(arg));
const runsLayouts = paths.length === 0 || paths.some((arg) => /layouts|^\W*test\W?$/.test(arg));
if (runsLayouts) ensureToolchains();

const servers = knownServers
  .filter(({ variable }) => !process.env[variable])
  .map(({ name, variable }) => `${name} (set ${variable})`);
const leftOut = quick
  ? ['Left out: the servers, and the tests that launch a runner. `npm test` runs them.']
  : [
      servers.length > 0 && `Left out: ${servers.join(', ')}.`,
      !chromiumPath && BROWSER_LEFT_OUT,
      runsLayouts && !nodeForVitest5() && 'Left out: Vitest 5, which needs Node 22.12 or later.',
    ].filter(Boolean);

process.on('exit', () => console.log(leftOut.join('\n') || 'Nothing was left out.'));
if (complete && leftOut.length > 0) process.exit(1);
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args]);
