import type { PlaywrightPayload } from './launcher';

process.once('message', ({ args }: PlaywrightPayload) => {
  process.on('disconnect', () => process.exit(1));
  const program = require.resolve('@playwright/test/cli');
  process.argv = [process.execPath, program, 'test', ...args];
  require(program);
});
