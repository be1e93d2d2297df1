import { nodeForVitest5, toolchains } from '../test/layouts/toolchains.mjs';
import { BROWSER_LEFT_OUT, chromiumPath } from '../test/profile/browser.mjs';
import { knownServers } from '../test/support/dialects.mjs';
import { ensureInstalled, ensureReady, run } from './ensure-ready.mjs';

const args = process.argv.slice(2);
const complete = args.includes('--complete');

ensureReady();
// The other versions and frameworks are a large download, which only the layouts need.
const paths = args.filter((arg) => /^[^-].*[\\/]/.test(arg));
const runsLayouts = paths.length === 0 || paths.some((arg) => /layouts|^\W*test\W?$/.test(arg));
if (runsLayouts) {
  for (const folder of Object.values(toolchains)) ensureInstalled(folder, ['--loglevel=error']);
}

const servers = knownServers
  .filter(({ variable }) => !process.env[variable])
  .map(({ name, variable }) => `${name} (set ${variable})`);
const leftOut = [
  servers.length > 0 && `Left out: ${servers.join(', ')}.`,
  !chromiumPath && BROWSER_LEFT_OUT,
  runsLayouts && !nodeForVitest5() && 'Left out: Vitest 5, which needs Node 22.12 or later.',
].filter(Boolean);

process.on('exit', () => console.log(leftOut.join('\n') || 'Nothing was left out.'));
if (complete && leftOut.length > 0) process.exit(1);
run(process.execPath, [
  'node_modules/vitest/vitest.mjs',
  'run',
  ...args.filter((arg) => arg !== '--complete'),
]);
