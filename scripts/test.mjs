import { BROWSER_LEFT_OUT, chromiumPath } from '../test/profile/browser.mjs';
import { servers, urlVariables } from '../test/support/dialects.mjs';
import { ensureReady, run } from './ensure-ready.mjs';

const leftOut = Object.entries(urlVariables)
  .filter(([name]) => !servers.some(({ dialect }) => dialect === name))
  .map(([dialect, variable]) => `${dialect} (set ${variable})`);
const notice = leftOut.length > 0 ? `Left out: ${leftOut.join(', ')}.` : 'No dialect was left out.';

const args = process.argv.slice(2);
if (args.includes('--all-dialects') && leftOut.length > 0) {
  console.error(notice);
  process.exit(1);
}

ensureReady();
process.on('exit', () => {
  console.log(notice);
  if (!chromiumPath) console.log(BROWSER_LEFT_OUT);
});
run(process.execPath, [
  'node_modules/vitest/vitest.mjs',
  'run',
  ...args.filter((arg) => arg !== '--all-dialects'),
]);
